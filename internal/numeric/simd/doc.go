// Package simd holds the inner loops, in assembly for AVX2, AVX-512 and NEON, and as plain Go twins, which serve other
// processors and `-tags purego`. The choice is made at run time.
//
// The kriging kernels work on Lanes: eight numbers that never mix. A lane's result therefore does not depend on its
// neighbours or its place, and all the assembly gives the same bits. The Go twins may differ from it in the last one.
// go generate writes them with avo. The kernels of the search and of the variogram's pairs are written by hand.
// `make test-arm` tests those for NEON. A whole result on arm64 may still differ from amd64's in its last digits, since
// the compiler fuses multiplications with additions in the Go code around the kernels.
package simd

//go:generate go -C gen run . -out ../kernels_amd64.s -stubs ../kernels_stubs_amd64.go -pkg simd
//go:generate go -C gen run . -neon -out ../kernels_arm64.s -stubs ../kernels_stubs_arm64.go -pkg simd

// Width is the number of lanes.
const Width = 8

// Lanes is the unit of the kernels' work.
type Lanes [Width]float64

// Groups returns the number of Lanes that hold n numbers.
func Groups(n int) int { return (n + Width - 1) / Width }
