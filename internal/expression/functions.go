package expression

import (
	"math"
	"strings"

	"github.com/expr-lang/expr/ast"
)

var arithmetic = map[string]func(x, y float64) float64{
	"+": func(x, y float64) float64 { return x + y },
	"-": func(x, y float64) float64 { return x - y },
	"*": func(x, y float64) float64 { return x * y },
	"/": func(x, y float64) float64 { return x / y },
	"^": math.Pow, "**": math.Pow,
}

var ofOneNumber = map[string]func(x float64) float64{
	"abs": math.Abs, "sqrt": math.Sqrt, "log": math.Log, "log10": math.Log10, "exp": math.Exp,
	"floor": func(x float64) float64 { return math.Floor(snap(x)) },
	"ceil":  func(x float64) float64 { return math.Ceil(snap(x)) },
	"round": func(x float64) float64 { return round(x, 0) },
}

// snap returns the whole number that x is but for rounding, as 0.3 / 0.1 is 3, or else x.
func snap(x float64) float64 {
	if whole := math.Round(x); math.Abs(x) < 1e10 && near(x, whole) {
		return whole
	}
	return x
}

// round takes halves away from zero, as they are written in decimals: 1.005 gives 1.01.
func round(x, decimals float64) float64 {
	scale := math.Pow(10, math.Abs(math.Round(decimals)))
	if decimals < 0 {
		return math.Round(snap(2*x/scale)/2) * scale
	}
	if !(math.Abs(x*scale) < 1<<53) {
		return x
	}
	return math.Round(snap(2*x*scale)/2) / scale
}

func (p *Program) call(at int, name string, args []ast.Node) value {
	name = strings.ToLower(name)
	switch f := ofOneNumber[name]; {
	case f != nil && len(args) == 1:
		unused := func(int) float64 { return 0 }
		return p.calculate(func(x, _ float64) float64 { return f(x) }, p.number(args[0]), unused)
	case name == "round" && len(args) == 2:
		return p.calculate(round, p.number(args[0]), p.number(args[1]))
	case name == "round":
		return p.fail(at, "round takes a number, and perhaps how many decimals to keep")
	case name == "missing" && len(args) == 1:
		return isMissing(p.value(args[0]))
	case f != nil, name == "missing":
		return p.fail(at, "%s takes one value; decimals take a point", name)
	case name != "min" && name != "max" && name != "coalesce":
		return p.fail(at, "there is no function %s; there are min, max, abs, sqrt, log, log10, exp, round, floor, "+
			"ceil, missing and coalesce, and %s", name, quoteNames)
	case len(args) < 2:
		return p.fail(at, "%s takes two values or more, from one row", name)
	}
	v := p.value(args[0])
	for i, arg := range args[1:] {
		if before, ok := p.literal(args[i]); ok && before.isNumber {
			if l, ok := p.literal(arg); ok && l.isNumber && args[i].Location().To+1 == arg.Location().From {
				return p.fail(args[i].Location().To, "decimals take a point")
			}
		}
		switch next := p.value(arg); name {
		case "min":
			v = p.calculate(math.Min, p.numeric(v), p.numeric(next))
		case "max":
			v = p.calculate(math.Max, p.numeric(v), p.numeric(next))
		default:
			v = coalesce(v, next)
		}
	}
	return v
}

func isMissing(v value) value {
	return value{kind: truthKind, number: func(row int) float64 { return truth(math.IsNaN(v.number(row))) }}
}

func coalesce(first, second value) value {
	v := choice(isMissing(first).number, second, first)
	v.number = func(row int) float64 { // as choice has it, but with first calculated once
		if x := first.number(row); !math.IsNaN(x) {
			return x
		}
		return second.number(row)
	}
	return v
}
