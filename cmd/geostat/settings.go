package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"geostat/internal/format/manifest"
	"geostat/internal/format/yamldoc"
)

// repeatSeparator stands between the uses of a repeatable flag, in the environment.
const repeatSeparator = ";"

// flagsOnly is the annotation of a command that heeds neither the environment nor a config file.
const flagsOnly = "flags-only"

// applySettings gives each flag that the command line left out its value from the environment, or else from the config file.
func (a *app) applySettings() error {
	if a.replay != nil || a.cmd.Annotations[flagsOnly] != "" {
		return nil
	}
	settings := viper.New()
	settings.SetEnvPrefix("geostat")
	settings.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	settings.AutomaticEnv()
	flags := a.cmd.Flags()
	if !flags.Changed("config") {
		a.config = settings.GetString("config")
		if a.config != "" {
			a.inherited["config"] = manifest.Setting{Name: "config", Values: []string{a.config}, Source: manifest.FromEnvironment}
		}
	}
	config := configFile{name: a.config, running: a.cmd, entries: map[string]configEntry{}}
	if a.config != "" {
		root, err := a.readConfig()
		if err != nil {
			return err
		}
		if err := config.section(root, a.cmd.Root()); err != nil {
			return err
		}
	}
	for name, entry := range config.entries {
		settings.SetDefault(name, entry.uses)
	}
	var failure error
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Changed || failure != nil || !settable(f) || !settings.IsSet(f.Name) {
			return
		}
		uses, source := settings.GetStringSlice(f.Name), config.place(config.entries[f.Name].key)
		origin := manifest.FromConfig
		if variable := environmentName(f.Name); os.Getenv(variable) != "" {
			origin = manifest.FromEnvironment
			if uses, source = []string{settings.GetString(f.Name)}, variable; repeatable(f) {
				uses = strings.Split(uses[0], repeatSeparator)
			}
		}
		if len(uses) > 0 {
			a.inherited[f.Name] = manifest.Setting{Name: f.Name, Values: uses, Source: origin}
		}
		for _, use := range uses {
			if err := flags.Set(f.Name, use); err != nil {
				failure = usagef("%s: %w", source, err)
			}
		}
	})
	return failure
}

func environmentName(flag string) string {
	return "GEOSTAT_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// inheritedRemedy ends the complaint about a flag that the user did not type. It is empty for one on the command line.
func (a *app) inheritedRemedy(flag string) string {
	setting, ok := a.inherited[flag]
	switch {
	case !ok:
		return ""
	case setting.Source == manifest.FromEnvironment:
		return "; it comes from " + environmentName(flag) + ", so unset that"
	}
	return fmt.Sprintf("; it comes from %s, so move it under the commands that it is for, or write \"%s: null\" under %q", displayName(a.config), flag, commandName(a.cmd)+":")
}

func settable(f *pflag.Flag) bool {
	return f.Name != "config" && f.Name != "help" && f.Name != "version"
}

func repeatable(f *pflag.Flag) bool {
	return slices.Contains([]string{"vectors", "stringArray", "keyedFiles"}, f.Value.Type())
}

// configFile checks a whole config file, and gathers the entries that reach the running command.
type configFile struct {
	name    string
	running *cobra.Command
	entries map[string]configEntry
}

type configEntry struct {
	key   *yaml.Node
	uses  []string
	depth int // of its section: the innermost wins
}

func (c *configFile) place(node *yaml.Node) string {
	if node == nil {
		return c.name
	}
	return fmt.Sprintf("%s: line %d, column %d", c.name, node.Line, node.Column)
}

// section reads the keys under a command's name: its flags, those of its subcommands, and their own sections.
func (c *configFile) section(node *yaml.Node, cmd *cobra.Command) error {
	if node == nil || node.Tag == "!!null" {
		return nil
	}
	if node.Kind != yaml.MappingNode {
		return usagef("%s: expected lines of the form \"flag: value\"", c.place(node))
	}
	for i := 0; i < len(node.Content); i += 2 {
		key, value := node.Content[i], node.Content[i+1]
		name := strings.ReplaceAll(key.Value, "_", "-")
		flag, sub := findFlag(cmd, name), findSection(cmd, name)
		var err error
		switch {
		case sub != nil && (flag == nil || value.Kind == yaml.MappingNode): // "model" is both
			err = c.section(value, sub)
		case flag == nil:
			err = usagef("%s: unknown key %q; the keys here are the flags of '%s' and the names of its commands", c.place(key), key.Value, cmd.CommandPath())
		default:
			err = c.entry(key, value, name, cmd)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *configFile) entry(key, value *yaml.Node, name string, section *cobra.Command) error {
	flag, depth := c.running.Flags().Lookup(name), len(section.CommandPath())
	if flag == nil || !strings.HasPrefix(c.running.CommandPath()+" ", section.CommandPath()+" ") {
		return nil
	}
	if earlier, ok := c.entries[name]; ok && earlier.depth == depth {
		return usagef("%s: %q is set already, on line %d", c.place(key), name, earlier.key.Line)
	} else if earlier.depth > depth {
		return nil
	}
	uses, ok := flagUses(value, flag)
	if !ok {
		return usagef("%s: %q takes a value or a list of values", c.place(key), key.Value)
	}
	for i, use := range uses {
		if key, path, keyed := strings.Cut(use, "="); keyed && flag.Value.Type() == "keyedFiles" {
			uses[i] = key + "=" + c.resolve(path)
		} else if flag.Value.Type() == "file" {
			uses[i] = c.resolve(use)
		}
	}
	c.entries[name] = configEntry{key, uses, depth}
	return nil
}

func (c *configFile) resolve(path string) string {
	if path == "" || path == "-" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(c.name), path)
}

// flagUses turns a YAML value into the texts of a flag's uses. A null is no use, which takes back an outer setting.
// For a repeatable flag each item of a list is a use, except that a list of bare numbers is one vector;
// --direction, whose uses are often single azimuths, is read the first way.
func flagUses(node *yaml.Node, flag *pflag.Flag) (uses []string, ok bool) {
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
	if node.Kind == yaml.SequenceNode && repeatable(flag) {
		for _, item := range node.Content {
			if flag.Name == "direction" || item.Tag != "!!int" && item.Tag != "!!float" {
				items = node.Content
			}
		}
	}
	for _, item := range items {
		if pair := item.Content; item != node && item.Kind == yaml.MappingNode && len(pair) == 2 && pair[1].Kind == yaml.ScalarNode {
			uses = append(uses, pair[0].Value+": "+pair[1].Value) // an unquoted text with a colon, such as a class and its rule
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

// findFlag looks for a flag that a config file may set, in a command and in those under it.
func findFlag(cmd *cobra.Command, name string) *pflag.Flag {
	if f := cmd.Flag(name); f != nil && settable(f) {
		return f
	}
	for _, sub := range cmd.Commands() {
		if f := findFlag(sub, name); f != nil {
			return f
		}
	}
	return nil
}

// findSection finds the command that a key names: "krige", "report tonnage", or "tonnage" for short.
func findSection(cmd *cobra.Command, name string) *cobra.Command {
	var nested *cobra.Command
	for _, sub := range cmd.Commands() {
		if sub.Name() == name {
			return sub
		}
		for _, inner := range sub.Commands() {
			if inner.Name() == name || commandName(inner) == name {
				nested = inner
			}
		}
	}
	return nested
}

func (a *app) readConfig() (*yaml.Node, error) {
	data, err := a.readAll(a.config)
	if err != nil {
		return nil, err
	}
	a.configText = data
	root, err := yamldoc.Parse(data, displayName(a.config))
	if err != nil {
		return nil, usageError{err}
	}
	return root, nil
}
