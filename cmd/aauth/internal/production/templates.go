package production

import (
	"bytes"
	"cmp"
	"embed"
	"io/fs"
	"net/url"
	"strings"
	"text/template"
)

//go:embed templates shared.tmpl
var templates embed.FS

// A view is what the templates see.
type view struct {
	Site
	Parties                          []party
	PrivateCA                        bool
	Project, UpstreamOrigin, MCPPath string
}

// configuration returns a file for each template, with the record first, so that
// a run that is cut short is completed with the same choices.
func (s Site) configuration() ([]file, error) {
	upstream, err := url.Parse(cmp.Or(s.Upstream, sampleUpstream))
	if err != nil {
		return nil, err
	}
	v := view{
		Site: s, Parties: parties, PrivateCA: s.CA == privateCA, Project: "aauth-" + strings.ReplaceAll(s.Domain, ".", "_"),
		UpstreamOrigin: upstream.Scheme + "://" + upstream.Host, MCPPath: cmp.Or(upstream.Path, "/mcp"),
	}
	files := []file{v.file(recordFile)}
	err = fs.WalkDir(templates, "templates", func(name string, entry fs.DirEntry, err error) error {
		if name = strings.TrimPrefix(name, "templates/"); err == nil && !entry.IsDir() && name != recordFile {
			files = append(files, v.file(name))
		}
		return err
	})
	return files, err
}

func (v view) file(name string) file {
	return file{name, func() ([]byte, error) {
		t, err := template.ParseFS(templates, "templates/"+name, "shared.tmpl")
		if err != nil {
			return nil, err
		}
		var text bytes.Buffer
		err = t.Execute(&text, v)
		return text.Bytes(), err
	}}
}
