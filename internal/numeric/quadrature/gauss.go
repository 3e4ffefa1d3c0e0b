package quadrature

import (
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// MaxGaussNodes is the length of the longest rule of GaussRules.
const MaxGaussNodes = 20

// Node is a point of a rule, with its weight.
type Node struct{ X, W float64 }

// Gauss returns the Gauss-Legendre rule of n nodes for the integral from a to b: its weights sum to b - a.
func Gauss(n int, a, b float64) []Node {
	rule := make([]Node, n)
	for i := range rule {
		x, w := quad.Legendre{}.FixedLocationSingle(n, i, 0, 1)
		rule[i] = Node{x*(b-a) + a, w * (b - a)}
	}
	return rule
}

// Fixed returns the integral of f from a to b by the Gauss-Legendre rule of n nodes.
func Fixed(f func(float64) float64, a, b float64, n int) (sum float64) {
	for _, node := range Gauss(n, a, b) {
		sum += node.W * f(node.X)
	}
	return sum
}

// Rules holds rules for the mean over [-1, 1], whose weights sum to 1, by their number of nodes.
type Rules [MaxGaussNodes + 1][]Node

// GaussRules returns the short Gauss-Legendre rules, for inner loops. They are shared, and must not be changed.
var GaussRules = sync.OnceValue(func() *Rules {
	var rules Rules
	for n := range rules {
		rules[n] = Gauss(n, -1, 1)
		for i := range n {
			rules[n][i].W /= 2
		}
	}
	return &rules
})

// MeanOver returns the mean of f from a to b by one of GaussRules.
func MeanOver(f func(float64) float64, a, b float64, rule []Node) (sum float64) {
	for _, n := range rule {
		sum += n.W * f((a+b)/2+(b-a)/2*n.X)
	}
	return sum
}
