package manifest

import (
	"fmt"
	"slices"

	"geostat/internal/diag"
)

// JoinCommand is the command whose arguments are the manifests of shards.
const JoinCommand = "join"

// NotShard is the code of the error for a manifest of something else than a shard in a file.
const NotShard diag.Code = "not-shard"

// Shard is the record of one slice of a run.
type Shard struct {
	*Manifest
	Name          string // of the manifest's file
	number, count int
}

// SortShards puts shards in order. It fails unless they are all the shards of one run, each once.
func SortShards(shards []Shard) error {
	for i := range shards {
		s := &shards[i]
		_, err := fmt.Sscanf(s.Value("shard"), "%d/%d", &s.number, &s.count)
		if err != nil || s.number < 1 || s.number > s.count || len(s.Outputs) != 1 || s.Outputs[0].Stream {
			return NotShard.Errorf("%s is not the manifest of a shard in a file", s.Name)
		}
		if what := s.difference(&shards[0]); what != "" {
			return fmt.Errorf("%s and %s are not of one run: they differ in %s; run the stale one again",
				shards[0].Name, s.Name, what)
		}
	}
	slices.SortStableFunc(shards, func(s, t Shard) int { return s.number - t.number })
	for i := range max(len(shards), shards[0].count) {
		switch {
		case i == len(shards) || shards[i].number > i+1:
			return fmt.Errorf("shard %d of %d is missing; name its manifest too", i+1, shards[0].count)
		case shards[i].number <= i:
			return fmt.Errorf("%s and %s are both shard %d; name one", shards[i-1].Name, shards[i].Name, i)
		}
	}
	return nil
}

// difference names the first thing that tells two shards' runs apart, or returns "".
func (s *Shard) difference(t *Shard) string {
	switch {
	case s.Version != t.Version:
		return "the version of geostat"
	case s.Command != t.Command:
		return "the command"
	case s.count != t.count:
		return "the number of shards"
	}
	for _, setting := range s.Settings {
		own := setting.Name == "shard" || setting.Name == "output"
		if !own && s.Value(setting.Name) != t.Value(setting.Name) {
			return "the setting " + setting.Name
		}
	}
	for i, f := range s.Inputs {
		if i == len(t.Inputs) || !f.SameBytes(t.Inputs[i]) {
			return "the input " + f.Name
		}
	}
	return ""
}
