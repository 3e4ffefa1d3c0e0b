GO      ?= go
PREFIX  ?= $(HOME)/.local
TAGS    ?=
BENCH   ?= .
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo development)
BUILD    = CGO_ENABLED=0 $(GO) build -trimpath -tags '$(TAGS)' -ldflags '-s -w -X main.version=$(VERSION)'
LINTER   = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test lint bench example install clean

build:
	@$(BUILD) -o bin/geostat ./cmd/geostat

# The second line tests the plain Go twins of the assembly kernels in the engines that use them.
test:
	$(GO) test ./...
	$(GO) test -tags purego ./internal/simd ./internal/linalg ./internal/search ./internal/krige ./internal/variogram

lint:
	$(GO) vet ./...
	$(GO) run $(LINTER) run ./...

bench: build
	$(GO) test -p 1 -run '^$$' -bench '$(BENCH)' -timeout 30m ./...

example: build
	@test -d example || bin/geostat init example
	@$(MAKE) --no-print-directory -C example GEOSTAT=../bin/geostat

install: build
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/geostat '$(DESTDIR)$(PREFIX)/bin/geostat'

clean:
	rm -rf bin dist
