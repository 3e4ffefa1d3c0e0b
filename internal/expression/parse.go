package expression

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/parser/lexer"
	"github.com/expr-lang/expr/parser/operator"

	"geostat/internal/diag"
)

// The parser's tables are set to read as SQL does: = compares, and not a > b denies the comparison.
func init() {
	operator.Binary["="] = operator.Binary["=="]
	operator.Unary["not"] = operator.Operator{Precedence: operator.Binary["and"].Precedence + 1}
	operator.Unary["!"] = operator.Unary["not"]
}

var operators = strings.Fields("+ - * / ^ ** == = != < <= > >= and or not && || ! in ? : ,")

const quoteNames = "a column's name with spaces or signs goes in backquotes, as in `Cu %`"

// An Expression is a formula whose syntax is sound.
type Expression struct {
	text  []rune
	root  ast.Node
	names []string // of the columns, as they are written
}

func (e *Expression) String() string { return string(e.text) }

// ParseCondition reads an expression that is true or false.
func ParseCondition(text string) (*Expression, error) {
	e, result, err := parse(text, 0)
	if err == nil && result != truthKind {
		return nil, diag.Invalidf("%q is not a condition; write COLUMN=VALUE, or a comparison such as 'CU + NI >= 1' "+
			"(in quotes, for the shell)", text)
	}
	return e, err
}

// An Assignment gives a column its values.
type Assignment struct {
	Name       string
	Expression *Expression
}

// ParseAssignment reads NAME = EXPRESSION. The name needs backquotes only if it has one of = < > and !.
func ParseAssignment(text string) (Assignment, error) {
	name, formula, ok := strings.Cut(text, "=")
	if quoted, isQuoted := strings.CutPrefix(strings.TrimSpace(text), "`"); isQuoted {
		name, formula, _ = strings.Cut(quoted, "`")
		formula, ok = strings.CutPrefix(strings.TrimSpace(formula), "=")
	} else if strings.ContainsAny(name, "<>!\"") {
		ok = false
	}
	if name = strings.TrimSpace(name); !ok || name == "" || strings.HasPrefix(formula, "=") {
		return Assignment{}, diag.Invalidf("%q is not NAME = EXPRESSION, as in 'EQ = ZN + 0.8 * PB'", text)
	}
	whole := strings.TrimRightFunc(text, unicode.IsSpace)
	e, _, err := parse(whole, len([]rune(whole))-len([]rune(strings.TrimRightFunc(formula, unicode.IsSpace))))
	return Assignment{name, e}, err
}

// parse reads the text from the given character on, and checks all that does not depend on the columns.
func parse(text string, from int) (*Expression, kind, error) {
	e := &Expression{text: []rune(text)}
	source := slices.Concat(slices.Repeat([]rune{' '}, from), e.text[from:])
	if err := e.checkTokens(source); err != nil {
		return nil, 0, err
	}
	tree, err := parser.Parse(string(source))
	if err != nil {
		return nil, 0, e.syntaxError(err)
	}
	e.root = tree.Node
	p, err := e.Compile(func(name string) (*Column, error) {
		if !slices.Contains(e.names, name) {
			e.names = append(e.names, name)
		}
		return &Column{Name: name, kind: unknownKind}, nil
	})
	if err != nil {
		return nil, 0, err
	}
	return e, p.result.kind, nil
}

// checkTokens refuses the parser's other operators, and its comments, by which a // 2 would be a. It puts AND, OR and
// NOT in lower case.
func (e *Expression) checkTokens(source []rune) error {
	tokens, err := lexer.Lex(file.NewSource(string(source)))
	if err != nil {
		return e.syntaxError(err)
	}
	end := 0
	for _, token := range tokens {
		if token.Kind == lexer.EOF {
			token.From = len(source)
		}
		for ; end < token.From; end++ {
			if !unicode.IsSpace(source[end]) {
				return e.invalidf(end, "there is no operator %s", string(source[end:min(end+2, len(source))]))
			}
		}
		switch end = token.To; {
		case token.Is(lexer.Identifier, "AND", "OR", "NOT"):
			copy(source[token.From:], []rune(strings.ToLower(token.Value)))
		case token.Is(lexer.Operator) && !slices.Contains(operators, token.Value), token.Is(lexer.Bracket, "{", "}"):
			return e.invalidf(token.From, "there is no operator %s; %s", token.Value, quoteNames)
		}
	}
	return nil
}

// syntaxError rewords an error of the parser.
func (e *Expression) syntaxError(err error) error {
	fault, ok := errors.AsType[*file.Error](err)
	if !ok {
		return e.invalidf(0, "%v", err)
	}
	at := min(fault.From, len(e.text))
	token := string(e.text[at:max(at, min(fault.To, len(e.text)))])
	switch is := func(start string) bool { return strings.HasPrefix(fault.Message, start) }; {
	case is("unexpected token EOF"), is("unexpected end"):
		return e.invalidf(len(e.text), "the expression ends too soon")
	case is("literal not terminated"):
		return e.invalidf(at, "a quote is never closed")
	case is("unexpected token") && token == ",":
		return e.invalidf(at, "a comma cannot stand here; decimals take a point")
	case is("unexpected token Operator"), is("unexpected token Bracket"):
		return e.invalidf(at, "%s cannot stand here", token)
	case is("unexpected token"):
		return e.invalidf(at, "an operator is missing before %s; %s", token, quoteNames)
	case is("bad number"), is("unrecognized"):
		return e.invalidf(at, "%s; %s", fault.Message, quoteNames)
	}
	return e.invalidf(at, "%s", fault.Message)
}

func (e *Expression) invalidf(at int, format string, args ...any) error {
	return diag.Invalidf("%s", e.point(at, fmt.Sprintf(format, args...)))
}

// point adds two lines to a message: the expression, and a mark under one of its characters.
func (e *Expression) point(at int, message string) string {
	line := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, string(e.text))
	return fmt.Sprintf("%s\n  %s\n  %*s", message, line, at+1, "^")
}

// spelling returns the text of a node's own token.
func (e *Expression) spelling(node ast.Node) string {
	return string(e.text[node.Location().From:node.Location().To])
}

// nameOf returns the name of the column that a node is, if it is one.
func (e *Expression) nameOf(node ast.Node) (name string, ok bool) {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return n.Value, true
	case *ast.StringNode:
		return n.Value, strings.HasPrefix(e.spelling(n), "`")
	}
	return "", false
}
