// Package bench times whole runs of the geostat binary on synthetic data, with their peak memory, and R's gstat on
// the same jobs where it is installed. `make bench` runs it; docs/performance.md has the figures.
package bench
