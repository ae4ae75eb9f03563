package run

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
)

// explain says in two sentences what an exchange did, and why.
func (x exchange) explain() string {
	switch {
	case x.Status == 0:
		return fmt.Sprintf("%s did not answer. Check that it is running.", x.to)
	case x.code == aauth.ErrRevokedJWT:
		return "The token is unexpired and well signed, and whoami refuses it. The revocation went from the provider to the Person Server, and on to every server that holds a token of this agent."
	case x.code == aauth.ErrDenied && x.to == AccessServer:
		return "The Access Server refuses the request. A denial is final: asking again means a new request."
	case x.code == aauth.ErrDenied:
		return "The request is denied, and the agent gets no token. It sees the same error whoever said no."
	case x.requirement != "":
		return x.explainRequirement()
	case x.Status >= http.StatusBadRequest:
		return fmt.Sprintf("%s refuses with %s. The response says why.", x.to, x.code)
	case x.Status == http.StatusAccepted:
		return "The request is still pending. The caller will poll the URL in Location."
	case x.to == Provider:
		return x.explainProvider()
	case x.to == AccessServer:
		return "The policy is satisfied, so the Access Server issues the auth token. It is bound to the agent's key, so the Person Server that carries it cannot use it."
	case x.to == PersonServer:
		return x.explainPersonServer()
	}
	return x.explainResource()
}

// explainRelay is for the request of an exchange whose server then called others.
func (x exchange) explainRelay() string {
	switch {
	case x.to == Orchestrator:
		return "The agent calls the orchestrator, which needs whoami to answer. It is an agent in its own right, and passes your token along as proof of whom it works for."
	case slices.ContainsFunc(x.Inner, func(h transcript.Hop) bool { return isDocument(h.URL) }):
		return "The resource token goes to the Person Server. It names a document, which the Person Server must read before it can ask you."
	case x.Method == http.MethodPost:
		return "The resource token goes to the Person Server. It is addressed to an Access Server, so the Person Server takes it there."
	}
	return "The agent polls its pending URL. That poll is what makes the Person Server carry on with the Access Server."
}

func (x exchange) explainRequirement() string {
	switch x.requirement {
	case aauth.RequirePersonToken:
		return fmt.Sprintf("The signature is good, but %s wants to know for whom the agent acts. It asks for a person token, which only the Person Server can give.", x.to)
	case aauth.RequireAuthToken:
		switch {
		case x.Status == http.StatusAccepted:
			return "This operation needs approval each time, so whoami holds the call and has not run it. Its resource token names a proposal: a document with the exact arguments."
		case x.path == "/postcards":
			return "whoami answers with a resource token that names a document, and its hash. The document lists operations, and the Person Server can fetch it but the agent cannot."
		}
		return fmt.Sprintf("%s answers with a resource token that names the scope, the agent's key and who may grant it. The agent checks it, and takes it to the Person Server.", x.to)
	case aauth.RequireClaims:
		return "The Access Server's policy needs claims about you. It asks the Person Server, which sends only what you have agreed to."
	case aauth.RequireInteraction:
		return map[Lane]string{
			PersonServer: "Somebody must ask you first, so the Person Server answers with a link, a code and a URL to poll. Nothing is granted until you decide.",
			AccessServer: "The Access Server's policy wants your consent. It cannot reach you, so it gives the Person Server a link to pass on.",
			Orchestrator: "The orchestrator cannot reach you, so it holds the call. It passes the question back with a link and a code of its own.",
		}[x.to]
	}
	return fmt.Sprintf("%s needs one more thing: %s. The caller meets it, and then goes on.", x.to, x.requirement)
}

func isDocument(url string) bool { return strings.Contains(url, "/r3/") }

func (x exchange) explainProvider() string {
	switch {
	case x.Method == http.MethodDelete:
		return "The agent's own key tells the provider to revoke it. The provider records that, and passes it on in the background."
	case x.path == "/enrol":
		return "The agent signs with a new key, which proves that it holds it. The provider chooses an identifier, and no secret changes hands."
	}
	return "The agent signs with its enrolled key and gets a short-lived agent token. That token binds its identifier to the key, and names its Person Server."
}

func (x exchange) explainPersonServer() string {
	switch {
	case x.delivers() == "auth token" && x.deliversClaim("r3_per_call"):
		return "The Person Server delivers a token for the operations that you granted. Those in r3_granted are served at once, and those in r3_per_call ask each time."
	case x.delivers() == "auth token" && x.deliversClaim("r3_granted"):
		return "The Person Server delivers a token with the hash of the document that you approved. It is good for what that document describes, and nothing else."
	case x.delivers() == "auth token":
		return "The Person Server delivers the auth token. It names one resource, the granted scope and the key that may present it."
	case x.delivers() == "person token":
		return "The Person Server delivers a person token. It names you by an identifier made for this one resource, so resources cannot compare notes."
	case strings.Contains(x.Response.Body, `"s256"`):
		return "You approved, so the agent gets the mission and person tokens for its resources. Every token under it carries the mission's digest."
	case x.path == "/permission":
		return "The agent asks leave to use a tool. The mission already allows it, so you are not troubled."
	case x.path == "/audit":
		return "The agent reports what it did. That goes into the mission's log on your dashboard."
	}
	return "You agreed, and the Person Server says so. A completed mission takes its tokens with it."
}

func (x exchange) explainResource() string {
	switch {
	case x.to == Whoami && x.path == "/pending/…":
		return "The agent polls with the token for this one call, and whoami runs the call that it held. The agent never sends it again, so it cannot differ from what you approved."
	case isDocument(x.URL):
		return "The Person Server fetches the document with a signed request, and checks it against the hash. So what you are shown is whoami's own account, which the agent cannot change."
	}
	switch x.path {
	case "/postcards":
		return "The token lists this operation in r3_granted, so whoami serves it. Further calls to it need nobody's approval."
	case "/hwk":
		return "The public key travels in the request itself. whoami learns only that the same key is calling, which is enough to count and limit it."
	case "/jkt-jwt":
		return "A durable key has delegated to a short-lived one, which signs. whoami checks both signatures, and knows the caller by the durable key."
	case "/jwks-uri":
		return "The request says where the key is published. whoami fetches it from there, so that URL is the caller's identity."
	case "/agent":
		return "The agent presents its agent token and signs with the key in it. whoami checks the provider's signature, and so knows which agent this is."
	case "/person":
		return "The token names you, and the request is signed with the key in it. whoami now knows for whom the agent acts."
	}
	return fmt.Sprintf("The auth token goes with a request signed by the key in it. %s checks issuer, audience and scope without calling anyone, and serves it.", x.to)
}
