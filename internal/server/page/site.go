package page

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"log/slog"
	"maps"
	"path"
	"strings"
	"time"
)

//go:embed templates/* static marks
var builtin embed.FS

// Config describes a service's pages.
type Config struct {
	Party Party
	// Name replaces the party's label in the header and in titles.
	Name string
	// Issuer is the server's identifier. The header shows its host.
	Issuer string
	// PathPrefix is the site's home, such as "/.aauth/connect", on a host whose other
	// paths are not its own. The static files are below it.
	PathPrefix string
	// Files holds the service's templates/ and static/ directories, if any.
	// Embed "templates/*" to include the files that start with an underscore.
	Files fs.FS
	// Installable lets a browser install the site as an app. Files must hold
	// static/icon-192.png and static/icon-512.png.
	Installable bool
	// Funcs adds to the template functions.
	Funcs template.FuncMap
	// Nav is the navigation under the header.
	Nav []Link
	// Logger receives the causes of error pages. The default is slog.Default.
	Logger *slog.Logger
	// Now is the clock of relative times. The default is time.Now.
	Now func() time.Time
}

// Link is a labelled URL.
type Link struct {
	Label string
	URL   string
	// SignedIn hides a navigation link from visitors who are not signed in.
	SignedIn bool
}

// Site renders the pages of one service. It is safe for concurrent use.
type Site struct {
	brand  brand
	nav    []Link
	log    *slog.Logger
	prefix string
	assets assets
	funcs  template.FuncMap
	layout *template.Template
	pages  map[string]*template.Template
}

// brand is what the layout shows of the site on every page.
type brand struct {
	identity
	Party Party
	Host  string
	Home  string

	Installable bool
}

// New parses the built-in templates and those of cfg.Files.
func New(cfg Config) (*Site, error) {
	id, ok := identities[cfg.Party]
	if !ok {
		return nil, fmt.Errorf("page: unknown party %q", cfg.Party)
	}
	id.Label = cmp.Or(cfg.Name, id.Label)
	_, host, _ := strings.Cut(cfg.Issuer, "://")
	files, err := loadAssets(cfg.Party, cfg.Files)
	if err != nil {
		return nil, fmt.Errorf("page: %w", err)
	}
	now := cfg.Now
	if now == nil {
		now = time.Now
	}
	s := &Site{
		brand:  brand{identity: id, Party: cfg.Party, Host: host, Home: cmp.Or(cfg.PathPrefix, "/"), Installable: cfg.Installable},
		prefix: cfg.PathPrefix,
		nav:    cfg.Nav,
		log:    cmp.Or(cfg.Logger, slog.Default()),
		assets: files,
		funcs: template.FuncMap{
			"markdown":        Markdown,
			"visible":         Visible,
			"visibleMarkdown": visibleMarkdown,
			"arguments":       arguments,
			"exactBody":       exactBody,
			"long":            long,
			"datetime":        datetime,
			"relative":        func(t time.Time) template.HTML { return relative(t, now()) },
			"join":            strings.Join,
			"static":          func(name string) (string, error) { return files.url(cfg.PathPrefix, name) },
		},
		pages: map[string]*template.Template{},
	}
	if cfg.Installable {
		if err := s.addManifest(); err != nil {
			return nil, fmt.Errorf("page: %w", err)
		}
	}
	maps.Copy(s.funcs, cfg.Funcs)
	s.layout, err = template.New("").Funcs(s.funcs).ParseFS(builtin, "templates/_layout.html")
	if err != nil {
		return nil, fmt.Errorf("page: %w", err)
	}
	if s, err = s.Extend(builtin); err != nil || cfg.Files == nil {
		return s, err
	}
	return s.Extend(cfg.Files)
}

// Extend returns a site that also has the pages in the templates/ directory
// of files. A component that brings its own pages calls it on the service's
// site, which is left as it was.
func (s *Site) Extend(files fs.FS) (*Site, error) {
	names, err := fs.Glob(files, "templates/*.html")
	if err != nil {
		return nil, fmt.Errorf("page: %w", err)
	}
	base, err := template.New("").Funcs(s.funcs).ParseFS(builtin, "templates/_components.html", "templates/_operations.html")
	if err != nil {
		return nil, fmt.Errorf("page: %w", err)
	}
	var bodies []string
	for _, name := range names {
		if !strings.HasPrefix(path.Base(name), "_") {
			bodies = append(bodies, name)
		} else if _, err := base.ParseFS(files, name); err != nil {
			return nil, fmt.Errorf("page: %w", err)
		}
	}
	extended := *s
	extended.pages = maps.Clone(s.pages)
	for _, name := range bodies {
		set, err := base.Clone()
		if err == nil {
			_, err = set.ParseFS(files, name)
		}
		if err != nil {
			return nil, fmt.Errorf("page: %w", err)
		}
		file := path.Base(name)
		extended.pages[strings.TrimSuffix(file, ".html")] = set.Lookup(file)
	}
	return &extended, nil
}

// Party returns the role that the site plays.
func (s *Site) Party() Party { return s.brand.Party }
