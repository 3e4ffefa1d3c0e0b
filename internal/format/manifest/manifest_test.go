package manifest

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

func sampleManifest() *Manifest {
	digest := NewDigest("a.csv", false)
	_, _ = digest.Write([]byte("abc"))
	return &Manifest{
		Layout: Layout, Version: "v1", Command: "report tonnage", Args: []string{"a.csv"}, Terminal: true, Error: "no",
		Settings: []Setting{{"where", []string{"CU<1", "é=\"\n"}, FromConfig}},
		Inputs:   []File{digest.File()}, Outputs: []File{NewDigest(Standard, true).File()}, Notes: []string{"n"},
		Warnings: []string{"w"},
	}
}

func TestDigestMatchesFIPS180(t *testing.T) {
	if f := sampleManifest().Inputs[0]; f.Size != 3 ||
		f.SHA256 != "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" {
		t.Errorf("the digest of abc is %+v", f)
	}
}

func TestRoundTrip(t *testing.T) {
	want := sampleManifest()
	for _, data := range []string{string(want.Marshal()),
		"\ufeff" + strings.ReplaceAll(string(want.Marshal()), "\n", "\r\n")} {
		if got, err := Parse([]byte(data), "m"); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

// damages are edits of a good manifest, and what the reader must say of each.
var damages = [][3]string{
	{`"geostat_manifest": 1`, `"geostat_manifest": 2`, "use a newer geostat"},
	{`"geostat_manifest": 1`, `"geostat_manifest": 0`, "no format 0"},
	{`"geostat_manifest"`, `"other"`, "is not a manifest"},
	{`"v1",`, `"v1"`, "line 4"},
	{`"v1"`, `1`, `line 3: "version" cannot be a JSON number`},
	{`"report tonnage"`, `null`, "the command is missing"},
	{`"config"`, `"guess"`, "unknown source"},
	{`"size":3`, `"size":-3`, `the file "a.csv"`},
	{`ba78`, `zz78`, "SHA-256"},
}

func TestDamageIsNamed(t *testing.T) {
	for _, d := range damages {
		_, err := Parse(bytes.Replace(sampleManifest().Marshal(), []byte(d[0]), []byte(d[1]), 1), "m")
		if err == nil || !strings.Contains(err.Error(), d[2]) {
			t.Errorf("with %s: got %v, want %q", d[1], err, d[2])
		}
	}
}

func FuzzParse(f *testing.F) {
	good := sampleManifest().Marshal()
	f.Add(good)
	f.Add(good[:len(good)/2])
	f.Add([]byte(`{"geostat_manifest":1,"version":"v","command":"c","settings":[{"name":"n","source":"flag"}]}`))
	for _, d := range damages {
		f.Add(bytes.Replace(good, []byte(d[0]), []byte(d[1]), 1))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data, "m")
		if err != nil {
			return
		}
		if again, err := Parse(m.Marshal(), "m"); err != nil || !bytes.Equal(again.Marshal(), m.Marshal()) {
			t.Errorf("an accepted manifest does not survive being written: %v", err)
		}
	})
}
