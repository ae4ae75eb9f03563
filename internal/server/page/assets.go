package page

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
)

const (
	staticPrefix = "/static/"
	markFile     = "mark.svg"
)

// assets holds the static files by their name under staticPrefix.
type assets map[string]asset

type asset struct {
	content []byte
	version string
}

func loadAssets(party Party, files fs.FS) (assets, error) {
	all := assets{}
	if err := all.add(markFile, builtin, "marks/"+string(party)+".svg"); err != nil {
		return nil, err
	}
	for _, fsys := range []fs.FS{builtin, files} {
		if fsys == nil {
			continue
		}
		err := fs.WalkDir(fsys, "static", func(file string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			return all.add(strings.TrimPrefix(file, "static/"), fsys, file)
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return all, nil
}

func (a assets) add(name string, fsys fs.FS, file string) error {
	if _, taken := a[name]; taken {
		return fmt.Errorf("static/%s is built in: give the file another name", name)
	}
	content, err := fs.ReadFile(fsys, file)
	if err != nil {
		return err
	}
	a[name] = newAsset(content)
	return nil
}

func newAsset(content []byte) asset {
	sum := sha256.Sum256(content)
	return asset{content: content, version: hex.EncodeToString(sum[:8])}
}

// url names a file together with its version, so that it can be cached for good.
func (a assets) url(prefix, name string) (string, error) {
	file, ok := a[name]
	if !ok {
		return "", fmt.Errorf("no file static/%s", name)
	}
	return prefix + staticPrefix + name + "?v=" + file.version, nil
}

// Mount adds the routes of the static files and the favicon.
func (s *Site) Mount(r chi.Router) {
	r.Get(s.prefix+staticPrefix+"*", func(w http.ResponseWriter, r *http.Request) {
		s.serveAsset(w, r, strings.TrimPrefix(r.URL.Path, s.prefix+staticPrefix))
	})
	r.Get(s.prefix+"/favicon.ico", func(w http.ResponseWriter, r *http.Request) {
		s.serveAsset(w, r, markFile)
	})
}

func (s *Site) serveAsset(w http.ResponseWriter, r *http.Request, name string) {
	file, ok := s.assets[name]
	if !ok {
		s.NotFound(w, r)
		return
	}
	h := w.Header()
	secure(h, "")
	h.Set("ETag", `"`+file.version+`"`)
	// During a rolling upgrade a replica can be asked for a version that it
	// does not have. That answer must not be kept.
	h.Set("Cache-Control", "no-cache")
	if r.URL.Query().Get("v") == file.version {
		h.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(file.content))
}
