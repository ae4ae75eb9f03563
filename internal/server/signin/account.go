package signin

import (
	"net/http"

	"aauth.example/stack/internal/server/page"
)

const (
	joinedParam = "joined"
	resetParam  = "reset"
)

// AccountLink is a card on the account page.
type AccountLink struct {
	// Title is the text of the link, and Text says what is there.
	Title, Text, URL string
}

// accountPage is the data of templates/account.html.
type accountPage struct {
	Person Person
	Links  []AccountLink
	// Joined and Reset are set on arrival from an invitation or a reset.
	Joined, Reset bool
}

func (s *Service) showAccount(w http.ResponseWriter, r *http.Request) {
	person := PersonFrom(r.Context())
	var links []AccountLink
	if person.HasPassword {
		links = append(links, AccountLink{"Password", "Change the password that you sign in with.", PasswordPath})
	}
	links = append(links, AccountLink{"Passkeys", "Prove that it is you with your fingerprint, face or PIN.", PasskeysPath})
	links = append(links, AccountLink{"Sessions", "See where you are signed in, and sign other browsers out.", sessionsPath})
	links = append(links, s.cfg.AccountLinks...)
	data := accountPage{Person: person, Links: links, Joined: r.URL.Query().Has(joinedParam), Reset: r.URL.Query().Has(resetParam)}
	s.site.Render(w, r, page.Page{Template: "account", Title: "Your account", Data: data})
}
