package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"geostat/internal/format/yamldoc"
)

// DomainsKey heads the section of a config file that only run reads.
const DomainsKey = "domains"

// configFile checks a whole config file, and gathers the entries that reach the running command.
type configFile struct {
	name     string
	running  *cobra.Command
	sections [][]configEntry // by depth: the top of the file, a command, a subcommand
	ignored  []*yaml.Node    // the keys at the top that would name an output of the running command
}

// configEntry is one key of a config file, as the uses of its flag.
type configEntry struct {
	flag string
	key  *yaml.Node
	uses []string
}

func (a *App) readConfig() (*configFile, error) {
	c := &configFile{name: a.config, running: a.cmd, sections: make([][]configEntry, depth(a.cmd)+1)}
	if a.config == "" {
		return c, nil
	}
	var err error
	if a.configText, err = a.ReadAll(a.config); err != nil {
		return nil, err
	}
	root, err := yamldoc.Parse(a.configText, DisplayName(a.config))
	if err != nil {
		return nil, Usagef("%w", err)
	}
	return c, c.section(root, a.Find("")) // the running tree may hold only the running command
}

func depth(cmd *cobra.Command) int { return strings.Count(cmd.CommandPath(), " ") }

func (c *configFile) place(node *yaml.Node) string {
	return fmt.Sprintf("%s: line %d, column %d", c.name, node.Line, node.Column)
}

// section reads the keys under a command's name: its flags, those of its subcommands, and their own sections.
func (c *configFile) section(node *yaml.Node, cmd *cobra.Command) error {
	if node == nil || node.Tag == "!!null" {
		return nil
	}
	if node.Kind != yaml.MappingNode {
		return Usagef("%s: expected lines of the form \"flag: value\"", c.place(node))
	}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		name := strings.ReplaceAll(key.Value, "_", "-")
		flag, sub := FindFlag(cmd, name), FindSection(cmd, name)
		var err error
		switch {
		case !cmd.HasParent() && name == DomainsKey:
		case sub != nil && (flag == nil || value.Kind == yaml.MappingNode): // "model" is both
			err = c.section(value, sub)
		case flag == nil:
			err = Usagef("%s: %s", c.place(key), UnknownKey(key.Value, Keys(cmd),
				fmt.Sprintf("the flags of '%s' and the names of its commands", cmd.CommandPath())))
		case !cmd.HasParent() && namesOutput(c.running.Flags().Lookup(name)):
			if value.Tag != "!!null" && (value.Kind != yaml.ScalarNode || value.Value != "") {
				c.ignored = append(c.ignored, key)
			}
		case cmd.CommandPath() != c.running.CommandPath() && IsOwnSectionOnly(c.running.Flags().Lookup(name)):
			// It is for other commands.
		case strings.HasPrefix(c.running.CommandPath()+" ", cmd.CommandPath()+" "):
			err = c.entry(key, value, c.running.Flags().Lookup(name), &c.sections[depth(cmd)])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// namesOutput reports whether a flag, which may be nil, names a file to write. At the top of a config file such a key
// would make every command write the same file, or overwrite what another command reads under that key.
func namesOutput(f *pflag.Flag) bool {
	return f != nil && (slices.Contains([]string{"output", "plot", "manifest"}, f.Name) ||
		strings.HasPrefix(f.Name, "save-"))
}

// entry adds a key to its section, unless the running command has no such flag.
func (c *configFile) entry(key, value *yaml.Node, flag *pflag.Flag, section *[]configEntry) error {
	if flag == nil {
		return nil
	}
	if i := slices.IndexFunc(*section, func(e configEntry) bool { return e.flag == flag.Name }); i >= 0 {
		return Usagef("%s: %q is set already, on line %d", c.place(key), flag.Name, (*section)[i].key.Line)
	}
	uses, ok := FlagUses(value, flag)
	for i, use := range uses {
		if key, path, keyed := strings.Cut(use, "="); keyed && flag.Value.Type() == "keyedFiles" {
			uses[i] = key + "=" + c.resolve(path)
		} else if flag.Value.Type() == "file" || flag.Value.Type() == "files" {
			uses[i] = c.resolve(use)
		}
	}
	*section = append(*section, configEntry{flag.Name, key, uses})
	return UsageIf(!ok, "%s: %q takes a value or a list of values", c.place(key), key.Value)
}

func (c *configFile) resolve(path string) string {
	if path == "" || path == "-" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(c.name), path)
}

// FlagUses turns a YAML value into the texts of a flag's uses. A null is no use, which takes back an outer setting.
// For a repeatable flag each item of a list is a use, except that a list of bare numbers is one vector;
// --direction, whose uses are often single azimuths, is read the first way.
func FlagUses(node *yaml.Node, flag *pflag.Flag) (uses []string, ok bool) {
	if node.Tag == "!!null" {
		return []string{}, true
	}
	if node.Kind == yaml.MappingNode && flag.Value.Type() == "keyedFiles" {
		for pair := range slices.Chunk(node.Content, 2) {
			uses = append(uses, pair[0].Value+"="+pair[1].Value)
		}
		return uses, true
	}
	items := []*yaml.Node{node}
	isUse := func(n *yaml.Node) bool {
		return flag.Name == "direction" || flag.Value.Type() == "files" || n.Tag != "!!int" && n.Tag != "!!float"
	}
	if node.Kind == yaml.SequenceNode && repeatable(flag) && slices.ContainsFunc(node.Content, isUse) {
		items = node.Content
	}
	for _, item := range items {
		pair := item.Content // of an unquoted text with a colon, such as a class and its rule
		if item != node && item.Kind == yaml.MappingNode && len(pair) == 2 && pair[1].Kind == yaml.ScalarNode {
			uses = append(uses, pair[0].Value+": "+pair[1].Value)
			continue
		}
		fields := []*yaml.Node{item}
		if item.Kind == yaml.SequenceNode {
			fields = item.Content
		}
		texts := make([]string, len(fields))
		for i, field := range fields {
			if field.Kind != yaml.ScalarNode {
				return nil, false
			}
			if texts[i] = field.Value; field.Tag == "!!float" {
				texts[i] = strings.Replace(strings.ToLower(field.Value), ".inf", "inf", 1)
			}
		}
		uses = append(uses, strings.Join(texts, ","))
	}
	return uses, true
}
