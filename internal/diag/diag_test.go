package diag

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestCodesSurviveWrapping(t *testing.T) {
	const inner, outer Code = "inner", "outer"
	err := fmt.Errorf("a.csv: %w", outer.Errorf("line 2: %w", inner.Invalidf("%w", io.EOF)))
	chain := Chain(err)
	if len(chain) != 2 || chain[0].Code != inner || chain[1].Code != outer {
		t.Errorf("the chain is %v", chain)
	}
	if err.Error() != "a.csv: line 2: EOF" || !errors.Is(err, io.EOF) || !IsInvalid(err) {
		t.Errorf("got %q, invalid: %v", err, IsInvalid(err))
	}
	if IsInvalid(outer.Wrap(io.EOF)) || outer.Wrap(nil) != nil {
		t.Error("Wrap made an error invalid, or one out of nil")
	}
}
