package serve

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/textfile"
	"aauth.example/stack/internal/server/yamlfile"
)

const maxSecretFile = 64 << 10

// A Secret is a setting that must not be printed. Convert it to a string to
// use it. A flag of this type, or a list of them, can be read from a file.
type Secret string

// String hides the secret from fmt.
func (Secret) String() string { return redacted }

// LogValue hides the secret from slog.
func (Secret) LogValue() slog.Value { return slog.StringValue(redacted) }

// settings adapts kong's model of the flags to this package's conventions. It
// serves for one reading of them.
type settings struct {
	config    Config
	faults    *Faults
	started   *settings    // on a reload, the reading that the server began with
	flags     []*kong.Flag // the top-level ones
	variables []string
	files     []secretFile

	// By the flag's name:
	origins map[string]origin
	written map[string]any // what the file says, whether or not that counts
	values  map[string]any // what counts
}

// An origin is where a value is from. A later one beats an earlier.
type origin int

const (
	fromDefault origin = iota
	fromFile
	fromVariable
	fromFlag
)

func newSettings(p Program, cfg Config) *settings {
	return &settings{
		config: cfg, faults: &Faults{prefix: p.EnvPrefix, keys: map[string]yamlfile.Entry{}},
		origins: map[string]origin{}, written: map[string]any{}, values: map[string]any{},
	}
}

type secretFile struct {
	flag *kong.Flag
	path *string
}

func (f secretFile) name() string { return f.flag.Name + "-file" }

func isSecret(flag *kong.Flag) bool {
	t := flag.Target.Type()
	return t == reflect.TypeFor[Secret]() || t == reflect.TypeFor[[]Secret]()
}

func (s *settings) prepare(k *kong.Kong) error {
	var flags []*kong.Flag
	for _, flag := range k.Model.Flags {
		flags = append(flags, flag)
		if isProxy(s.config) && flag.Name == "issuer" {
			flag.Help = "Names this server in its log, and sets the default of --listen. The default is the first resource's."
		}
		if sectioned, ok := s.config.(Sectioned); ok && flag.Name == "config" {
			flag.Help = "The YAML file of " + sectioned.Section() + ", which may also have these flags' names as keys. It is read again when it changes. Required."
		}
		if isLive(flag) {
			flag.Help = strings.TrimSpace(flag.Help + " A change in --config needs no restart.")
		}
		if isSecret(flag) {
			flags = append(flags, s.fileFlag(flag))
		}
	}
	k.Model.Flags = flags
	for _, flag := range flags {
		if flag == k.Model.HelpFlag || flag.Name == "version" { // which are no settings
			continue
		}
		if own := s.faults.variable(flag.Name); !slices.Contains(flag.Envs, own) {
			flag.Envs = append([]string{own}, flag.Envs...)
		}
		flag.Tag.Envs = flag.Envs
		flag.Mapper = forgiving{flag.Mapper, flag, s.faults}
		s.flags = append(s.flags, flag)
	}
	return kong.Visit(k.Model, func(node kong.Visitable, next kong.Next) error {
		if flag, ok := node.(*kong.Flag); ok {
			s.variables = append(s.variables, flag.Envs...)
			// Compose passes a variable that has no value as an empty one.
			flag.Tag.Envs = slices.DeleteFunc(slices.Clone(flag.Envs), func(name string) bool {
				value, set := os.LookupEnv(name)
				return set && strings.TrimSpace(value) == "" || isServiceLink(name)
			})
		}
		return next(nil)
	})
}

func (s *settings) fileFlag(of *kong.Flag) *kong.Flag {
	path := new(string)
	s.files = append(s.files, secretFile{of, path})
	help := "A file that holds --" + of.Name + "."
	if of.IsSlice() {
		help = "A file that holds --" + of.Name + ", one a line."
	}
	value := &kong.Value{Name: of.Name + "-file", Help: help, OrigHelp: help, Tag: &kong.Tag{}, Target: reflect.ValueOf(path).Elem()}
	value.Mapper = kong.NewRegistry().RegisterDefaults().ForValue(value.Target)
	value.Flag = &kong.Flag{Value: value, Group: of.Group, PlaceHolder: "FILE"}
	for _, name := range of.Envs {
		value.Flag.Envs = append(value.Flag.Envs, name+"_FILE")
	}
	return value.Flag
}

// finish does what has to wait for the flags' values.
func (s *settings) finish(command *kong.Context) {
	for _, flag := range s.flags {
		if slices.ContainsFunc(flag.Tag.Envs, func(name string) bool { return os.Getenv(name) != "" }) {
			s.origins[flag.Name] = fromVariable
		}
		if slices.ContainsFunc(command.Path, func(step *kong.Path) bool { return step.Flag == flag }) {
			s.origins[flag.Name] = fromFlag
		}
	}
	s.readFile()
	inspector := inspectorOf(command)
	for _, file := range s.files {
		s.chooseTwin(file)
		if inspector == nil || !inspector.SkipsSecrets() {
			s.loadSecret(file)
		}
	}
	for _, flag := range s.flags {
		s.values[flag.Name] = flag.Target.Interface()
	}
	prefix := s.faults.variable("")
	for _, entry := range slices.Sorted(slices.Values(os.Environ())) {
		name, _, _ := strings.Cut(entry, "=")
		if rest, ours := strings.CutPrefix(name, prefix); ours && !slices.Contains(s.variables, name) && !isServiceLink(name) && !isOwnServiceLink(rest) {
			s.faults.add(name, "there is no such setting; mend its spelling or unset it")
		}
	}
}

// chooseTwin keeps the stronger of a secret and its file. Equals are both kept,
// which is a fault.
func (s *settings) chooseTwin(f secretFile) {
	if *f.path == "" || f.flag.Target.Len() == 0 {
		return
	}
	switch secret, file := s.origins[f.flag.Name], s.origins[f.name()]; {
	case secret > file:
		*f.path, s.origins[f.name()] = "", secret
	case file > secret:
		f.flag.Target.SetZero()
		s.origins[f.flag.Name] = file
		delete(s.faults.keys, f.flag.Name)
	}
}

func (s *settings) loadSecret(f secretFile) {
	if *f.path == "" {
		return
	}
	if key, inFile := s.faults.keys[f.name()]; inFile {
		s.faults.keys[f.flag.Name] = key
	}
	// The file may have been a pipe, or be gone by now.
	if s.started != nil && s.started.values[f.name()] == *f.path && f.flag.Target.Len() == 0 {
		f.flag.Target.Set(reflect.ValueOf(s.started.values[f.flag.Name]))
	} else if err := f.load(); err != nil {
		s.faults.Addf(f.name(), "%v", err)
		s.faults.mute(f.flag.Name)
	}
}

func (f secretFile) load() error {
	target := f.flag.Target
	if target.Len() > 0 {
		return fmt.Errorf("--%s is set too; keep only one of them", f.flag.Name)
	}
	text, err := textfile.Read(*f.path)
	switch text = trim(text); {
	case f.flag.IsSlice() && errors.Is(err, textfile.ErrEmpty):
	case err != nil:
		return err
	case len(text) > maxSecretFile:
		return fmt.Errorf("%s is over %d bytes; is it the right file?", *f.path, maxSecretFile)
	case f.flag.IsSlice():
		for line := range strings.Lines(text) {
			if line = strings.TrimSpace(line); line != "" {
				target.Set(reflect.Append(target, reflect.ValueOf(Secret(line))))
			}
		}
	case strings.ContainsAny(text, "\r\n"):
		return fmt.Errorf("%s has more than one line; leave only the secret in it", *f.path)
	default:
		target.SetString(text)
	}
	return nil
}

func trim(s string) string { return strings.TrimSpace(strings.TrimPrefix(s, "\ufeff")) }

// forgiving tidies a flag's value before kong decodes it, and records a fault
// where kong would stop at the first.
type forgiving struct {
	kong.Mapper
	flag   *kong.Flag
	faults *Faults
}

func (m forgiving) IsBool() bool {
	b, ok := m.Mapper.(kong.BoolMapper)
	return ok && b.IsBool()
}

func (m forgiving) Decode(ctx *kong.DecodeContext, target reflect.Value) error {
	next := ctx.Scan.Peek()
	text, isText := next.Value.(string)
	if !isText || !next.IsValue() || m.flag.IsBool() && next.Type != kong.FlagValueToken {
		return m.Mapper.Decode(ctx, target)
	}
	ctx.Scan.Pop()
	if err := m.decodeText(ctx, text, target); err != nil {
		m.faults.Addf(m.flag.Name, "%v", err)
	}
	return nil
}

func (m forgiving) decodeText(ctx *kong.DecodeContext, text string, target reflect.Value) error {
	if text = m.tidy(text); text == "" && m.flag.IsCumulative() {
		return nil
	}
	err := m.Mapper.Decode(ctx.WithScanner(kong.ScanFromTokens(kong.Token{Type: kong.FlagValueToken, Value: text})), target)
	if m.flag.Enum != "" && target.Kind() == reflect.String && !m.flag.EnumMap()[text] {
		err = errors.New("use one of " + strings.Join(m.flag.EnumSlice(), ", "))
		target.SetString(m.flag.EnumSlice()[0]) // or kong would stop here
	}
	return err
}

func (m forgiving) tidy(text string) string {
	text = trim(text)
	separator := string(m.flag.Tag.Sep)
	switch {
	case m.flag.IsMap() && m.flag.Tag.MapSep > 0:
		separator = string(m.flag.Tag.MapSep)
	case !m.flag.IsSlice() || m.flag.Tag.Sep <= 0:
		return text
	}
	var items []string
	for item := range strings.SplitSeq(text, separator) {
		if name, value, isPair := strings.Cut(item, "="); isPair && m.flag.Target.Type() != reflect.TypeFor[[]Secret]() {
			item = strings.TrimSpace(name) + "=" + strings.TrimSpace(value)
		}
		if !m.flag.IsMap() && !m.flag.Tag.Has("keepspaces") {
			items = append(items, strings.Fields(item)...)
		} else if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return strings.Join(items, separator)
}
