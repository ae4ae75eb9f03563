package cascade

import (
	"slices"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

func TestAffected(t *testing.T) {
	own := func(id string, parents ...string) store.Issued {
		issued := store.Issued{Ref: token.Ref{ID: id}, Draft: aauth.Draft11}
		for _, parent := range parents {
			issued.Parents = append(issued.Parents, pending.Key(token.Ref{ID: parent}))
		}
		return issued
	}
	relayed := func(d aauth.Draft, id string, parents ...string) store.Issued {
		issued := own(id, parents...)
		issued.Relayed, issued.Draft = true, d
		return issued
	}
	for name, c := range map[string]struct {
		live         []store.Issued
		chosen, want string
	}{
		"what was obtained with it": {[]store.Issued{own("a"), own("b", "a"), own("c", "b"), own("x")}, "a", "a b c"},
		"not what it came from":     {[]store.Issued{own("a"), own("b", "a"), relayed(aauth.Draft01, "c", "b")}, "c", "c"},
		"the token that an Access Server was shown": {
			[]store.Issued{own("up1"), own("up2"), own("person", "up1"), relayed(aauth.Draft11, "auth", "person", "up2")}, "up2", "auth person up2",
		},
		"a token that outlived its upstream token": {[]store.Issued{own("a"), own("x"), relayed(aauth.Draft01, "late", "expired")}, "a", "a late"},
	} {
		var got []string
		for _, issued := range affected(c.live, func(issued store.Issued) bool { return issued.ID == c.chosen }) {
			got = append(got, issued.ID)
		}
		if slices.Sort(got); strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestAnExpiredMissionRevokesOnlyWhatOutlastsIt(t *testing.T) {
	m := consent.Mission{S256: "m", Expires: time.Unix(1000, 0)}
	for expires, want := range map[int64]bool{1000: false, 1001: true} {
		issued := store.Issued{Ref: token.Ref{Expires: time.Unix(expires, 0)}, Mission: m.S256}
		if got := endsWith(m, consent.Expired, issued); got != want {
			t.Errorf("a token that lasts until %d: got %v", expires, got)
		}
	}
}
