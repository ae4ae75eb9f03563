package signin

import (
	"cmp"
	"strings"
)

// A mark is a part of a User-Agent header, and what it stands for. Browsers
// also name those that they descend from, so the most specific come first.
type mark struct{ part, name string }

var (
	browserMarks = []mark{
		{"Edg", "Edge"}, {"OPR/", "Opera"}, {"SamsungBrowser/", "Samsung Internet"}, {"Firefox/", "Firefox"}, {"FxiOS/", "Firefox"},
		{"HeadlessChrome/", "Headless Chrome"}, {"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"},
	}
	systemMarks = []mark{
		{"iPhone", "iPhone"}, {"iPad", "iPad"}, {"Android", "Android"}, {"CrOS", "ChromeOS"},
		{"Windows", "Windows"}, {"Macintosh", "macOS"}, {"Linux", "Linux"},
	}
)

// browserName describes a User-Agent header in our own words, so that its
// sender can put no text on a page.
func browserName(header string) string {
	find := func(marks []mark) string {
		for _, m := range marks {
			if strings.Contains(header, m.part) {
				return m.name
			}
		}
		return ""
	}
	name := cmp.Or(find(browserMarks), "Unknown browser")
	if system := find(systemMarks); system != "" {
		name += " on " + system
	}
	return name
}
