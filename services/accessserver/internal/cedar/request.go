package cedar

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/cedar-policy/cedar-go/types"

	"aauth.example/stack/services/accessserver/internal/decision"
)

// The entity types of schema.cedarschema.
const (
	personType   = "Person"
	roleType     = "Role"
	groupType    = "Group"
	actionType   = "Action"
	resourceType = "Resource"
	opaqueType   = "Opaque"
)

func uid(kind types.EntityType, id string) types.EntityUID {
	return types.NewEntityUID(kind, types.String(id))
}

// A request is a question in Cedar's terms.
type request struct {
	decision.Question
	person, resource types.Entity
	entities         types.EntityMap
	claims           types.Value // converted when a rule first reads them
}

// newRequest takes the principal from the account alone. Whatever the Person
// Server asserts, roles and groups included, stays in the context.
func newRequest(q decision.Question) *request {
	r := &request{Question: q, resource: types.Entity{UID: uid(resourceType, q.Resource.String())}}
	a := q.Account
	if a == nil {
		return r
	}
	var parents []types.EntityUID
	for _, role := range a.Roles {
		parents = append(parents, uid(roleType, role))
	}
	for _, group := range a.Groups {
		parents = append(parents, uid(groupType, group))
	}
	r.person = types.Entity{
		UID: uid(personType, a.ID), Parents: types.NewEntityUIDSet(parents...),
		Attributes: types.NewRecord(types.RecordMap{
			"username": types.String(a.Username), "email": types.String(a.Email),
			"name": types.String(a.Name), "tenant": types.String(a.Tenant),
		}),
	}
	r.entities = types.EntityMap{r.person.UID: r.person}
	return r
}

// context converts claims and arguments only if they are needed.
func (r *request) context(action decision.Action, needed facts) (_ types.Record, err error) {
	c := types.RecordMap{
		"agent": types.String(r.Agent), "provider": types.String(r.Provider.String()), "chained": types.Boolean(r.Chained),
		"person_server": types.String(r.PersonServer.String()), "subject": types.String(r.Subject),
		"time": types.NewDatetime(r.Time), "kind": types.String("scope"), "read_only": types.Boolean(action.ReadOnly),
	}
	if action.Operation {
		c["kind"] = types.String("operation")
	}
	for name, value := range map[types.String]string{"subagent": r.Subagent, "mission": r.Mission, "account": r.ResourceAccount} {
		if value != "" {
			c[name] = types.String(value)
		}
	}
	if needed&claimsFact != 0 {
		if c["claims"], err = r.claimsRecord(); err != nil {
			return types.Record{}, fmt.Errorf("the claims: %w", err)
		}
	}
	if needed&argumentsFact != 0 && action.Arguments != nil {
		if c["arguments"], err = fromJSON(action.Arguments, false); err == nil {
			c["decimals"], err = fromJSON(action.Arguments, true)
		}
		if err != nil {
			return types.Record{}, fmt.Errorf("the arguments: %w", err)
		}
	}
	return types.NewRecord(c), nil
}

func (r *request) claimsRecord() (types.Value, error) {
	if len(r.Claims) == 0 {
		return types.Record{}, nil
	}
	if r.claims != nil {
		return r.claims, nil
	}
	given := maps.Clone(r.Claims)
	maps.DeleteFunc(given, func(_ string, value json.RawMessage) bool { return isBlank(value) })
	object, err := json.Marshal(given)
	if err == nil {
		r.claims, err = fromJSON(object, false)
	}
	return r.claims, err
}

// isBlank reports whether a claim was given with no value, which is to withhold it.
func isBlank(claim json.RawMessage) bool { return string(claim) == "null" || string(claim) == `""` }

// lacks sorts the claims that have no value into those that the Person Server
// has yet to be asked for, and whether it has withheld any.
func (r *request) lacks(claims []string) (unasked []string, withheld bool) {
	for _, name := range claims {
		value, given := r.Claims[name]
		switch {
		case given && !isBlank(value):
		case given || slices.Contains(r.Answered, name):
			withheld = true
		default:
			unasked = append(unasked, name)
		}
	}
	return unasked, withheld
}
