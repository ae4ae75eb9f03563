package serve

import (
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/internal/server/yamlfile"
)

// A Sectioned is a [Config] whose file has one key that is no flag. It decodes
// that key itself, from [Flags.File].
type Sectioned interface {
	Section() string
}

// File returns the --config file, or nil if there is none or it is unreadable.
// Paths that Check adds to the inputs are watched along with it.
func (f *Flags) File() (*yamlfile.File, watch.Inputs) { return f.file, f.inputs }

// readFile gives the file's values to the flags that have none from elsewhere.
func (s *settings) readFile() {
	f := s.config.flags()
	if f.Config == "" {
		return
	}
	f.inputs, s.faults.file.Path = watch.Inputs{}, f.Config
	f.inputs.Add(f.Config)
	var err error
	if s.started != nil && isStream(f.Config) {
		f.file = s.started.config.flags().file
	} else if f.file, err = yamlfile.Read(&s.faults.file); err != nil {
		s.faults.Addf("config", "%v", err)
	}
	if err != nil || f.file.Bad {
		// What seems to be missing may well be in the file.
		f.file, s.faults.fileOnly = nil, true
		s.faults.mute("config")
		return
	}
	keys, seen := s.keys(), map[*kong.Flag]yamlfile.Entry{}
	for _, entry := range f.file.Value {
		key, known := keys[strings.ReplaceAll(entry.Key, "_", "-")]
		switch other, repeated := seen[key.flag]; {
		case !known:
			s.unknownKey(entry, keys)
		case key.flag == nil:
		case repeated:
			s.faults.file.Addf(entry.Line, "%s is the same setting as %s on line %d; keep only one of them", entry.Key, other.Key, other.Line)
		default:
			seen[key.flag] = entry
			s.take(key, entry)
		}
	}
}

// isStream reports whether path is such as a pipe, which can be read only once.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// A key is one way to write a flag. That of a [Sectioned] config has no flag.
type key struct {
	flag    *kong.Flag
	negated bool
}

func (s *settings) keys() map[string]key {
	keys := map[string]key{}
	for _, flag := range s.flags {
		for _, name := range append([]string{flag.Name}, flag.Aliases...) {
			keys[name] = key{flag: flag}
		}
		switch flag.Tag.Negatable {
		case "":
		case "_": // kong's mark for the usual name
			keys["no-"+flag.Name] = key{flag, true}
		default:
			keys[flag.Tag.Negatable] = key{flag, true}
		}
	}
	delete(keys, "config")
	if sectioned, ok := s.config.(Sectioned); ok {
		keys[sectioned.Section()] = key{}
	}
	return keys
}

// A key that does not look like a name may be a secret gone astray.
var namePattern = regexp.MustCompile(`^-*[A-Za-z]{1,24}([-_. ][A-Za-z]{1,16}){0,6}$`)

func (s *settings) unknownKey(entry yamlfile.Entry, keys map[string]key) {
	typed := strings.ReplaceAll(strings.TrimPrefix(entry.Key, s.faults.variable("")), "_", "-")
	switch near := yamlfile.Nearest(strings.TrimLeft(typed, "-"), slices.Sorted(maps.Keys(keys))); {
	case entry.Key == "config":
		s.faults.file.Addf(entry.Line, "config cannot be set here; one file cannot name another")
	case !namePattern.MatchString(entry.Key):
		s.faults.file.Addf(entry.Line, "unknown key; write a flag's name, a colon and a space before each value")
	case near != "":
		s.faults.file.Addf(entry.Line, "unknown key %q; did you mean %s?", entry.Key, near)
	default:
		s.faults.file.Addf(entry.Line, "unknown key %q; the keys are the flags' names, which --help lists", entry.Key)
	}
}

// take decodes even a value that is overridden, so that its faults do not wait
// for the day when it counts.
func (s *settings) take(k key, entry yamlfile.Entry) {
	name, before := k.flag.Name, s.faults.file.Count()
	value := fileValue{key: k, entry: entry, faults: &s.faults.file, target: reflect.New(k.flag.Target.Type()).Elem()}
	value.decode()
	s.written[name] = value.target.Interface()
	if s.origins[name] > fromFile {
		return
	}
	s.origins[name], s.faults.keys[name] = fromFile, entry
	if s.faults.file.Count() > before {
		s.faults.mute(name, strings.TrimSuffix(name, "-file"))
		return
	}
	k.flag.Target.Set(value.target)
}
