package web

import (
	"strings"
	"testing"
	"time"
)

func TestChoices(t *testing.T) {
	for _, c := range []struct {
		longest, wanted time.Duration
		want            string
	}{
		{0, 0, "1h=an hour, 24h=a day, 720h=30 days, *="},
		{0, 59 * time.Minute, "*1h=an hour, 24h=a day, 720h=30 days, ="},
		{0, 31 * day, "1h=an hour, 24h=a day, 720h=30 days, *="},
		{day, 0, "1h=an hour, *=a day"},
		{10 * day, 2 * time.Hour, "1h=an hour, *24h=a day, =10 days"},
		{15 * time.Minute, time.Minute, "*=15 minutes"},
	} {
		var got []string
		for _, option := range choices(consentTimes, c.longest, c.wanted) {
			text := option.Value + "=" + option.Words
			if option.Selected {
				text = "*" + text
			}
			got = append(got, text)
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("choices up to %v for %v = %q, want %q", c.longest, c.wanted, got, c.want)
		}
	}
}
