package verify

import (
	"fmt"
	"slices"

	"geostat/internal/format/manifest"
)

// checkRecord compares what the manifest says of the run, beside its files, with the second run.
func (v *verification) checkRecord(second *manifest.Manifest) {
	m := v.recorded
	if v.faults == nil { // other data give other messages
		v.differs("warnings", messageChanges(m.Warnings, second.Warnings))
		if v.sameVersion() && m.Command != "init" { // whose note tells of the folder that it made
			v.differs("notes", messageChanges(m.Notes, second.Notes))
			v.differs("verdict", messageChanges([]string{m.Error}, []string{second.Error}))
		}
	}
	v.differs("defaults", v.defaultChanges(second.Settings))
}

func (v *verification) sameVersion() bool { return v.recorded.Version == v.a.Version }

// differs adds a row for each change in an item. They are a fault unless another version may account for them.
func (v *verification) differs(item string, changes []string) {
	if len(changes) == 0 {
		return
	}
	status := changed
	if v.sameVersion() {
		v.faults = append(v.faults, fmt.Sprintf("the record of the %s has changed (%s)", item, changes[0]))
	} else {
		status = unchecked
		v.a.Warnf("%s: its %s differ from this version's, and only geostat %s can check them (%s)",
			v.name, item, v.recorded.Version, changes[0])
	}
	for _, change := range changes {
		v.row(item, "", status, change)
	}
}

// messageChanges lists the messages that only one of the runs has.
func messageChanges(recorded, second []string) (changes []string) {
	recorded = slices.Clone(recorded)
	for _, text := range second {
		text = string([]rune(text)) // as JSON spells bytes that are not UTF-8
		if i := slices.Index(recorded, text); i >= 0 {
			recorded = slices.Delete(recorded, i, i+1)
		} else {
			changes = append(changes, "not in the manifest: "+text)
		}
	}
	for _, text := range recorded {
		changes = append(changes, "not in the second run: "+text)
	}
	return changes
}

// defaultChanges lists the recorded defaults that the second run did not have. Another version has other flags,
// so there it looks only at those that both have.
func (v *verification) defaultChanges(second []manifest.Setting) (changes []string) {
	find := func(settings []manifest.Setting, name string) int {
		return slices.IndexFunc(settings, func(s manifest.Setting) bool { return s.Name == name })
	}
	for _, was := range v.recorded.Settings {
		switch i := find(second, was.Name); {
		case was.Source != manifest.FromDefault:
		case i >= 0 && was.Value() != second[i].Value():
			changes = append(changes,
				fmt.Sprintf("--%s is recorded as %q, and is %q", was.Name, was.Value(), second[i].Value()))
		case i < 0 && v.sameVersion():
			changes = append(changes, fmt.Sprintf("--%s is no setting of %s", was.Name, v.recorded.Command))
		}
	}
	for _, is := range second {
		if v.sameVersion() && find(v.recorded.Settings, is.Name) < 0 {
			changes = append(changes, fmt.Sprintf("--%s is not in the manifest", is.Name))
		}
	}
	return changes
}
