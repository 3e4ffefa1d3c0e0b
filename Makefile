GO      ?= go
PREFIX  ?= $(HOME)/.local
TAGS    ?=
BENCH   ?= .
FUZZTIME ?= 2m
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo development)
BUILD    = CGO_ENABLED=0 $(GO) build -trimpath -tags '$(TAGS)' -ldflags '-s -w -X main.version=$(VERSION)'
LINTER   = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test test-arm fuzz lint bench example share install dist reference clean

build:
	@$(BUILD) -o bin/geostat ./cmd/geostat

ENGINES = $(addprefix ./internal/,numeric/simd numeric/linalg krige/search krige simulate variogram)

# The second line tests the plain Go twins of the assembly kernels in the engines that use them.
test:
	$(GO) test ./...
	$(GO) test -tags purego $(ENGINES)

# Tests the NEON kernels, and the engines on them, under the emulator of Debian's qemu-user. It leaves out the
# statistical experiments, which take minutes there.
test-arm:
	GOARCH=arm64 $(GO) vet ./internal/numeric/simd
	GOOS=linux GOARCH=arm64 $(GO) test -exec qemu-aarch64 $(ENGINES) \
	    -skip 'LargeZones|FindsTheNoise|HoldTheirLevel|CentredHistograms|TiedScores|EveryModels|ConditionalRealisations'

# Runs each Fuzz function for FUZZTIME, and stops at the first failure. Go keeps its input in the package's testdata/fuzz.
fuzz:
	@grep -rHo --include='*_test.go' '^func Fuzz[A-Za-z0-9_]*' cmd internal tools | sort | while IFS=': ' read -r file _ name; do \
	    echo "$$name in $${file%/*}"; \
	    $(GO) test "./$${file%/*}" -run '^$$' -fuzz "^$$name\$$" -fuzztime '$(FUZZTIME)' -fuzzminimizetime 5x || exit 1; \
	done

lint:
	$(GO) vet -tags manpages ./...
	$(GO) vet -tags purego ./internal/numeric/simd
	$(GO) run $(LINTER) run ./...

bench: build
	$(GO) test -p 1 -run '^$$' -bench '$(BENCH)' -timeout 30m ./...

example: build
	@test -d example || bin/geostat init example
	@bin/geostat run example/run.yaml

# The man pages and the completions. The pages take their date from the last commit.
share: build
	@rm -rf bin/share && mkdir -p bin/share/man/man1 bin/share/bash-completion/completions bin/share/zsh/site-functions \
	    bin/share/fish/vendor_completions.d bin/share/powershell
	@SOURCE_DATE_EPOCH=$$(git log -1 --format=%ct 2>/dev/null) CGO_ENABLED=0 \
	    $(GO) run -trimpath -tags manpages -ldflags '-X main.version=$(VERSION)' ./cmd/geostat manpages bin/share/man/man1
	@bin/geostat completion bash > bin/share/bash-completion/completions/geostat
	@bin/geostat completion zsh > bin/share/zsh/site-functions/_geostat
	@bin/geostat completion fish > bin/share/fish/vendor_completions.d/geostat.fish
	@bin/geostat completion powershell > bin/share/powershell/geostat.ps1

install: share
	mkdir -p '$(DESTDIR)$(PREFIX)/bin' '$(DESTDIR)$(PREFIX)/share'
	install -m 755 bin/geostat '$(DESTDIR)$(PREFIX)/bin/geostat'
	cp -R bin/share/man bin/share/bash-completion bin/share/zsh bin/share/fish '$(DESTDIR)$(PREFIX)/share/'

dist: share
	$(GO) run ./tools/dist '$(VERSION)'

# Rewrites docs/reference.md from the help.
reference:
	$(GO) test ./internal/cli/root -run TestReference -update

clean:
	rm -rf bin dist
