// Package join is the command that puts the shards of a run together.
package join

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/manifest"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   manifest.JoinCommand + " MANIFEST...",
		Short: "Join the shards of a run into one CSV file",
		Long: `Join the CSV files that krige or simulate wrote with --shard, -o and --manifest. Name their manifests,
in any order. It fails unless every shard is there once, unchanged, and made from the same inputs and
settings. The shards' warnings are repeated. With --manifest, verify checks the joined file and runs
every shard again, so keep the shards and their manifests.`,
		Example: `  geostat krige ore.csv --config run.yaml --shard 1/2 -o part-1.csv --manifest part-1.json
  geostat krige ore.csv --config run.yaml --shard 2/2 -o part-2.csv --manifest part-2.json
  geostat join part-1.json part-2.json -o joined.csv --manifest joined.json`,
		Args: func(_ *cobra.Command, args []string) error {
			return cli.UsageIf(len(args) == 0, "join takes the manifests of the shards")
		},
		RunE: func(_ *cobra.Command, args []string) error { return run(a, args) },
	}
}

func run(a *cli.App, names []string) error {
	if !isCSV(a.Format, a.Output) {
		return cli.Usagef("join writes CSV alone; name the result .csv")
	}
	a.Advise(cli.Remedies{manifest.NotShard: "name those of runs with --shard, -o FILE.csv and --manifest"})
	shards := make([]manifest.Shard, len(names))
	for i, name := range names {
		m, err := a.ReadManifest(name)
		if err != nil {
			return err
		}
		shards[i] = manifest.Shard{Manifest: m, Name: name}
	}
	if err := manifest.SortShards(shards); err != nil {
		return err
	}
	out, err := a.Result()
	for i := 0; err == nil && i < len(shards); i++ {
		err = copyShard(a, out, shards[i], i == 0)
	}
	if err != nil {
		return err
	}
	var said []string
	for _, s := range shards {
		for _, warning := range s.Warnings {
			if !slices.Contains(said, warning) {
				said = append(said, warning)
				a.Warnf("%s: %s", s.Name, warning)
			}
		}
	}
	return nil
}

func isCSV(format, file string) bool {
	return format == "csv" || format == "" && slices.Contains([]string{"", ".csv"}, cli.FormatExtension(file))
}

// copyShard writes a shard's rows, and fails if they are not the recorded ones.
func copyShard(a *cli.App, out io.Writer, s manifest.Shard, withHeader bool) error {
	recorded := s.Outputs[0]
	if !isCSV(s.Value("format"), recorded.Name) || filepath.Ext(recorded.Name) == ".gz" {
		return manifest.NotShard.Errorf("%s: its result %s is not plain CSV", s.Name, recorded.Name)
	}
	path := recorded.From(filepath.Dir(s.Name))
	file, err := a.Open(path)
	if err != nil {
		return err
	}
	in := manifest.NewInput(path, file, false)
	rows := bufio.NewReader(in)
	if !withHeader {
		skipRecord(rows)
	}
	_, err = io.Copy(out, rows)
	if err = cmp.Or(err, in.Close()); err == nil && !recorded.SameBytes(in.File()) {
		return fmt.Errorf("%s has changed since %s recorded it; run that shard again", path, s.Name)
	}
	return err
}

// skipRecord reads to the first end of a line outside quotes.
func skipRecord(in *bufio.Reader) {
	for quoted := false; ; {
		c, err := in.ReadByte()
		if quoted = quoted != (c == '"'); err != nil || c == '\n' && !quoted {
			return
		}
	}
}
