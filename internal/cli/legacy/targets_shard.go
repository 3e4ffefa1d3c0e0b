package legacy

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const maxShards = 1_000_000

// shard is the value of --shard. The zero shard is the whole.
type shard struct{ number, count int }

func (s *shard) Type() string { return "I/N" }

func (s *shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.number, s.count)
}

func (s *shard) Set(text string) error {
	*s = (shard{})
	if text == "" {
		return nil
	}
	number, count, _ := strings.Cut(text, "/")
	var err1, err2 error
	s.number, err1 = strconv.Atoi(number)
	s.count, err2 = strconv.Atoi(count)
	if err1 != nil || err2 != nil || s.number < 1 || s.number > s.count || s.count > maxShards {
		return errors.New("write the slice and the number of slices, counting from 1, as in 2/8")
	}
	return nil
}

// whole reports whether the shard has all the targets. One of several may well have none that can be estimated.
func (s shard) whole() bool { return s.count <= 1 }

// of returns the shard's run of n targets.
func (s shard) of(n int) (first, end int) {
	if s.count == 0 {
		return 0, n
	}
	return n * (s.number - 1) / s.count, n * s.number / s.count
}
