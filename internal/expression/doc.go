// Package expression calculates columns and tests conditions, from formulas over the cells of one row.
//
// expr-lang/expr parses the text. Its tree is compiled here into closures, since its own machine has no missing value
// that passes through arithmetic, comparisons and logic, and puts every number in an interface. Only the operators and
// functions of this package are known, so an expression can reach nothing but its row.
//
// A number is a float64, with NaN for a missing value. A condition is 1, 0 or NaN, under the three-valued logic of SQL.
// A column has no type, which a batch of its rows could not tell: its cells are numbers where arithmetic needs them,
// and are otherwise passed on as they are spelt.
package expression
