package quadrature

import (
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// MaxGaussNodes is the length of the longest rule of GaussRules.
const MaxGaussNodes = 20

// Node is a point of a rule for the mean over [-1, 1]: a rule's weights sum to 1.
type Node struct{ X, W float64 }

// Rules holds quadrature rules by their number of nodes.
type Rules [MaxGaussNodes + 1][]Node

// GaussRules returns the Gauss-Legendre rules. They are shared, and must not be changed.
var GaussRules = sync.OnceValue(func() *Rules {
	var rules Rules
	for n := 1; n <= MaxGaussNodes; n++ {
		x, w := make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(x, w, -1, 1)
		for i := range x {
			rules[n] = append(rules[n], Node{x[i], w[i] / 2})
		}
	}
	return &rules
})

// MeanOver returns the mean of f from a to b by a rule.
func MeanOver(f func(float64) float64, a, b float64, rule []Node) float64 {
	sum := 0.0
	for _, n := range rule {
		sum += n.W * f((a+b)/2+(b-a)/2*n.X)
	}
	return sum
}
