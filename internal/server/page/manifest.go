package page

import (
	"encoding/json"
	"fmt"
)

const manifestFile = "manifest.json"

// addManifest adds the web app manifest, with which a browser installs the site.
func (s *Site) addManifest() error {
	type icon struct {
		Source  string `json:"src"`
		Sizes   string `json:"sizes"`
		Type    string `json:"type"`
		Purpose string `json:"purpose"`
	}
	manifest := struct {
		ID      string `json:"id"`
		Name    string `json:"name"`
		Start   string `json:"start_url"`
		Scope   string `json:"scope"`
		Display string `json:"display"`
		Icons   []icon `json:"icons"`
	}{ID: s.brand.Home, Name: s.brand.Label, Start: s.brand.Home, Scope: s.brand.Home, Display: "standalone"}
	for _, size := range []int{192, 512} {
		source, err := s.assets.url(s.prefix, fmt.Sprintf("icon-%d.png", size))
		if err != nil {
			return err
		}
		manifest.Icons = append(manifest.Icons, icon{source, fmt.Sprintf("%dx%[1]d", size), "image/png", "any maskable"})
	}
	content, err := json.Marshal(manifest)
	s.assets[manifestFile] = newAsset(content)
	return err
}
