package agent

import (
	"encoding/json"
	"slices"

	"aauth.example/stack/lib/aauth/token"
)

// maxDocumentsPerToken bounds the documents that one token is known to answer.
const maxDocumentsPerToken = 256

// An operationGrant is what an auth token says of operations (R3, Auth Token
// Extensions). The agent cannot read the document, and does not know which
// operation a request is, so it only compares one token's lists with another's.
// That works in any vocabulary.
type operationGrant struct {
	document         string // its hash
	granted, perCall []string
}

func readOperationGrant(u *token.Unverified) operationGrant {
	return operationGrant{u.Claims.String("r3_s256"), operationKeys(u.Claims["r3_granted"]), operationKeys(u.Claims["r3_per_call"])}
}

// operationKeys gives equal operations equal strings.
func operationKeys(claim json.RawMessage) (keys []string) {
	var list struct {
		Vocabulary string `json:"vocabulary"`
		Operations []any  `json:"operations"`
	}
	_ = json.Unmarshal(claim, &list) // a token without the claim lists none
	for _, op := range list.Operations {
		canonical, _ := json.Marshal(op) // it came from JSON
		keys = append(keys, list.Vocabulary+" "+string(canonical))
	}
	return keys
}

func (g operationGrant) lists(op string) bool {
	return slices.Contains(g.granted, op) || slices.Contains(g.perCall, op)
}

// covers reports whether g allows all that other does.
func (g operationGrant) covers(other operationGrant) bool {
	return !slices.ContainsFunc(other.granted, func(op string) bool { return !slices.Contains(g.granted, op) }) &&
		!slices.ContainsFunc(other.perCall, func(op string) bool { return !g.lists(op) })
}
