# From drillhole tables and a wireframe to a report. The settings are all in CONFIG; the results go in this folder.
GEOSTAT ?= geostat
CONFIG ?= run.yaml
RUN = $(GEOSTAT) --config $(CONFIG)

# A step writes its result, and a manifest of how it was made.
STEP = -o $@ --manifest manifests/$(basename $@).json
STEPS = composites.csv ore.csv stats.csv variogram.csv model.yaml kriged.csv blocks.csv total.csv validation.csv tonnage.csv
MANIFESTS = $(patsubst %,manifests/%.json,$(basename $(STEPS)))

# The files that CONFIG names, so that a change in one is noticed. The stamp does the same for another CONFIG.
NAMED = $(shell awk '$$1 ~ /^(collar|survey|assay|solid|outline|topography):$$/ {print $$2}' $(CONFIG) | tr -d "\r\"'")
SOURCES = $(wildcard $(filter /%,$(NAMED)) $(addprefix $(dir $(CONFIG)),$(filter-out /%,$(NAMED))))
STAMP = manifests/.for-$(subst /,_,$(CONFIG))

all: report.html
	@$(RUN) report tonnage blocks.csv --format table --quiet

composites.csv: $(CONFIG) $(SOURCES) $(STAMP)
	$(RUN) composite $(STEP)

ore.csv: composites.csv
	$(RUN) select $< $(STEP)

stats.csv: ore.csv
	$(RUN) stats $< $(STEP)

variogram.csv: ore.csv
	$(RUN) variogram $< $(STEP)

model.yaml: variogram.csv
	$(RUN) fit $< $(STEP)

kriged.csv: ore.csv model.yaml
	$(RUN) krige $< --model model.yaml --checks $(STEP)

blocks.csv: kriged.csv ore.csv
	$(RUN) classify $< --samples ore.csv $(STEP)

total.csv: ore.csv model.yaml
	$(RUN) krige $< --model model.yaml --total $(STEP)

validation.csv: ore.csv model.yaml
	$(RUN) validate $< --model model.yaml $(STEP)

tonnage.csv: blocks.csv
	$(RUN) report tonnage $< $(STEP)

report.html: $(STEPS)
	$(RUN) report audit blocks.csv $(MANIFESTS) --samples ore.csv --variogram variogram.csv \
	    --model model.yaml --validation validation.csv --total total.csv $(STEP)

# Two metals in two domains. These steps have their settings in metals.yaml.
METALS = $(GEOSTAT) --config metals.yaml
METAL_STEPS = zoned.csv variograms.csv models.yaml domains.csv grades.csv equivalent.csv resource.csv

metals: resource.csv
	@$(METALS) report tonnage equivalent.csv --format table --quiet

zoned.csv: composites.csv metals.yaml
	$(METALS) calc $< --set 'domain = ROCK == "ORE" ? "LENS" : "HALO"' $(STEP)

variograms.csv: zoned.csv
	$(METALS) variogram $< $(STEP)

models.yaml: variograms.csv
	$(METALS) fit $< $(STEP)

domains.csv: lens.stl halo.stl metals.yaml $(STAMP)
	$(METALS) blocks $(STEP)

grades.csv: zoned.csv models.yaml domains.csv
	$(METALS) krige $< --model models.yaml --targets domains.csv $(STEP)

equivalent.csv: grades.csv
	$(METALS) calc $< $(STEP)

resource.csv: equivalent.csv
	$(METALS) report tonnage $< $(STEP)

$(STAMP):
	@mkdir -p manifests && rm -f manifests/.for-* && touch $@

# Makes nothing: it runs each recorded step again, and fails if an input or a result differs.
verify:
	$(GEOSTAT) verify $(MANIFESTS) manifests/report.json --format table

check:
	$(RUN) composite --check

clean:
	rm -f $(STEPS) $(MANIFESTS) report.html manifests/report.json manifests/.for-*
	rm -f $(METAL_STEPS) $(patsubst %,manifests/%.json,$(basename $(METAL_STEPS)))

.PHONY: all metals verify check clean
.DELETE_ON_ERROR:
