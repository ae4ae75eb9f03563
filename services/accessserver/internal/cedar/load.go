package cedar

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	cedargo "github.com/cedar-policy/cedar-go"
	"github.com/cedar-policy/cedar-go/types"

	"aauth.example/stack/internal/server/textfile"
	"aauth.example/stack/internal/server/watch"
)

// A set is one version of the rules. It does not change once it is loaded.
type set struct {
	version string
	files   int
	// misnamed are files that were skipped, though they look meant to be read.
	misnamed []string

	rules     []*rule
	byName    map[string]*rule
	byAction  map[types.EntityUID][]*rule
	anyAction []*rule
	paths     paths
}

// loadFirst is load, but takes a directory with no files for the wrong one.
func loadFirst(dir string, required []string, inputs watch.Inputs) (*set, error) {
	s, err := load(dir, required, inputs)
	if err == nil && s.files == 0 {
		return nil, fmt.Errorf("%s holds no file named *.cedar", dir)
	}
	return s, err
}

// load reads the rules under dir, which may also be one file, and reports the
// faults of every file.
func load(dir string, required []string, inputs watch.Inputs) (*set, error) {
	l := loader{root: dir, inputs: inputs, seen: map[string]bool{}}
	if info, err := os.Stat(dir); err == nil && info.Mode().IsRegular() {
		inputs.Add(dir)
		l.root, l.names = filepath.Dir(dir), []string{filepath.Base(dir)}
	} else {
		l.walk("")
	}
	s := &set{files: len(l.names), misnamed: l.misnamed, byName: map[string]*rule{}, byAction: map[types.EntityUID][]*rule{}}
	s.paths.byText = map[string]int{}
	hash := sha256.New()
	for _, name := range l.names {
		text, err := textfile.Read(l.path(name))
		if err != nil && !errors.Is(err, textfile.ErrEmpty) {
			l.faults = append(l.faults, err)
			continue
		}
		fmt.Fprintf(hash, "%s\x00%s\x00", name, text)
		l.faults = append(l.faults, s.parse(name, text, required)...)
	}
	if len(l.faults) > 0 {
		return nil, errors.Join(l.faults...)
	}
	s.version = hex.EncodeToString(hash.Sum(nil))
	return s, nil
}

type loader struct {
	root            string
	inputs          watch.Inputs
	seen            map[string]bool // directories, by their real paths
	names, misnamed []string        // relative to root, with slashes
	faults          []error
}

func (l *loader) path(name string) string { return filepath.Join(l.root, filepath.FromSlash(name)) }

// walk follows links and skips hidden names, which is how to read a Kubernetes
// volume once. What it cannot read is a fault, since a forbid may be in there.
func (l *loader) walk(dir string) {
	l.inputs.Add(l.path(dir))
	entries, err := os.ReadDir(l.path(dir))
	if err != nil {
		l.faults = append(l.faults, err)
		return
	}
	if target, err := filepath.EvalSymlinks(l.path(dir)); err == nil {
		if target, _ = filepath.Abs(target); l.seen[target] {
			return
		}
		l.seen[target] = true
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		name := path.Join(dir, entry.Name())
		switch info, err := os.Stat(l.path(name)); {
		case err != nil:
			l.inputs.Add(l.path(name))
			l.faults = append(l.faults, err)
		case info.IsDir():
			l.walk(name)
		case strings.HasSuffix(strings.ToLower(name), ".cedar.txt"):
			l.misnamed = append(l.misnamed, name)
		case !strings.EqualFold(path.Ext(name), ".cedar"):
		case !info.Mode().IsRegular():
			l.faults = append(l.faults, fmt.Errorf("%s is not a regular file", l.path(name)))
		default:
			l.inputs.Add(l.path(name))
			l.names = append(l.names, name)
		}
	}
}

func (s *set) parse(file, text string, required []string) (faults []error) {
	policies, err := cedargo.NewPolicyListFromBytes(file, []byte(text))
	if err != nil {
		return []error{syntaxFault(file, text, err)}
	}
	for _, policy := range policies {
		r, err := newRule(policy, required)
		if err == nil {
			err = s.add(r)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", r.place, err))
		}
	}
	return faults
}

func (s *set) add(r *rule) error {
	if r.name == r.place && s.byName[r.name] != nil { // two rules on a line
		r.name = fmt.Sprint(r.place, ":", r.source.Position.Column)
	}
	if first := s.byName[r.name]; first != nil {
		return fmt.Errorf("@id(%q) is also at %s", r.name, first.place)
	}
	r.order, r.guards = len(s.rules), s.paths.guards(r.source)
	s.rules, s.byName[r.name] = append(s.rules, r), r
	actions, every := r.actions()
	if every {
		s.anyAction = append(s.anyAction, r)
	}
	for action := range actions.All() {
		s.byAction[action] = append(s.byAction[action], r)
	}
	return nil
}

var (
	parserPlace = regexp.MustCompile(`(?s)<input>:(\d+:\d+)(?: ".*?")?: (.*)`)
	parserWants = regexp.MustCompile(`(?s)^exact got (.*) want (.*)`)
)

// syntaxFault puts the parser's message in the form that editors follow.
func syntaxFault(file, text string, err error) error {
	place, cause := file, strings.TrimPrefix(err.Error(), "parser error: ")
	if m := parserPlace.FindStringSubmatch(cause); m != nil {
		place, cause = file+":"+m[1], m[2]
	}
	if m := parserWants.FindStringSubmatch(cause); m != nil && m[1] == "" {
		cause = fmt.Sprintf("expected %q before the end of the file", m[2])
	} else if m != nil {
		cause = fmt.Sprintf("expected %q and found %q", m[2], m[1])
	}
	if strings.ContainsFunc(cause, func(r rune) bool { return !strconv.IsPrint(r) }) {
		cause = strconv.Quote(cause)
	}
	if strings.ContainsAny(text, "“”\u00a0") {
		cause += "; the file has curly quotes or no-break spaces, which Cedar does not take for plain ones"
	}
	return fmt.Errorf("%s: %s", place, cause)
}
