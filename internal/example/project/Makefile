# From three drillhole tables to tonnes and grade. The settings are all in run.yaml.
GEOSTAT ?= geostat
RUN = $(GEOSTAT) --config run.yaml

# The tables that run.yaml names, so that a change in one is noticed.
TABLES = $(wildcard $(shell awk '$$1 ~ /^(collar|survey|assay):$$/ {print $$2}' run.yaml | tr -d "\r\"'"))

all: tonnage.csv
	@$(RUN) report tonnage blocks.csv --format table --quiet

composites.csv: run.yaml $(TABLES)
	$(RUN) composite -o $@

variogram.csv: composites.csv
	$(RUN) variogram composites.csv -o $@

model.yaml: variogram.csv
	$(RUN) fit variogram.csv -o $@

blocks.csv: composites.csv model.yaml
	$(RUN) krige composites.csv -o $@

tonnage.csv: blocks.csv
	$(RUN) report tonnage blocks.csv -o $@

check:
	$(RUN) composite --check

clean:
	rm -f composites.csv variogram.csv model.yaml blocks.csv tonnage.csv

.PHONY: all check clean
.DELETE_ON_ERROR:
