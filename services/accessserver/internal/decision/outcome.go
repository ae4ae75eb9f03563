package decision

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/accounts"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// An outcome is a Decider's answer, laid over the request that it is about.
type outcome struct {
	req        *access.Request
	version    string
	scopes     map[string]Verdict
	operations map[aauth.Operation]Verdict
	// unanswered is the part of questioned that the person has yet to approve.
	unanswered consent.Rights
}

func (p *Policy) ask(ctx context.Context, req *access.Request, known accounts.Known) (outcome, error) {
	x, asked := req.Exchange, consent.Asked(req)
	q := Question{
		ID: req.ID, Account: known.Account, WillSignIn: p.deps.Consents.Ask || known.LinkedTo != "",
		PersonServer: x.PersonServer, Subject: req.Subject, Mission: x.Resource.Mission, Claims: known.Claims, Answered: req.AskedClaims,
		Agent: x.Agent.Subject.String(), Provider: x.Agent.Issuer, Chained: x.Upstream != nil,
		Resource: x.Resource.Issuer, ResourceAccount: x.Resource.Account, Time: time.Now(),
	}
	if x.Subagent != nil {
		q.Subagent = x.Subagent.Subject.String()
	}
	if len(asked.Names()) == 0 { // or no rule would have a say
		asked.Scopes = aauth.Scopes{""}
	}
	for _, scope := range asked.Scopes {
		q.Actions = append(q.Actions, Action{Name: scope})
	}
	for i, op := range asked.Operations {
		action := Action{Name: op.Name, Operation: true, ReadOnly: req.Document.Operations[i].ReadOnly}
		if call := req.Document.Call; call != nil {
			if action.Arguments = call.Arguments; len(call.Arguments) == 0 {
				action.Arguments = []byte("{}")
			}
		}
		q.Actions = append(q.Actions, action)
	}
	answer, err := p.answer(ctx, q)
	o := outcome{req: req, version: answer.Version, scopes: map[string]Verdict{}, operations: map[aauth.Operation]Verdict{}}
	if err != nil {
		return o, err
	}
	for i, v := range answer.Verdicts {
		if i < len(asked.Scopes) {
			v.Possible = v.Possible && !v.PerCall // a scope has no calls
			o.scopes[asked.Scopes[i]] = v
			continue
		}
		if consent.IsCall(req) {
			v.Possible = v.Possible && !v.PerCall
		} else if v.PerCall || len(v.Approvers) > 0 { // an approver decides on one call, and sees it
			v.PerCall, v.Approvers = true, nil
		}
		o.operations[asked.Operations[i-len(asked.Scopes)]] = v
	}
	if o.mayHoldOnlyPerCall() {
		if o.scopes[""], err = p.askUnnamed(ctx, q, o); err != nil {
			return o, err
		}
	}
	o.unanswered, err = p.deps.Consents.Unanswered(ctx, req, known.Consent, o.questioned())
	return o, err
}

func (p *Policy) answer(ctx context.Context, q Question) (Answer, error) {
	answer, err := p.rules.Decide(ctx, q)
	if err == nil && len(answer.Verdicts) != len(q.Actions) {
		err = fmt.Errorf("%d verdicts for %d actions", len(answer.Verdicts), len(q.Actions))
	}
	return answer, err
}

// mayHoldOnlyPerCall reports whether a token could be issued though the rules have
// allowed nothing yet. It would still open the resource's routes that need no scope.
func (o outcome) mayHoldOnlyPerCall() bool {
	perCall := o.where(func(v Verdict) bool { return v.PerCall }).NeededBy(o.req)
	allowed := o.where(func(v Verdict) bool { return !v.PerCall && !v.SignIn && !v.Consent && len(v.Claims) == 0 })
	return len(o.scopes) == 0 && len(perCall.Operations) > 0 && len(allowed.Operations) == 0
}

// askUnnamed returns what it takes to get such a token: as much as for a request that
// names nothing. If that is denied, an operation may still be allowed once more is known.
func (p *Policy) askUnnamed(ctx context.Context, q Question, o outcome) (Verdict, error) {
	q.Actions = []Action{{}}
	answer, err := p.answer(ctx, q)
	if err != nil {
		return Verdict{}, err
	}
	v := answer.Verdicts[0]
	v.Possible = v.Possible && !v.PerCall
	open := o.where(func(v Verdict) bool { return !v.PerCall && (v.SignIn || len(v.Claims) > 0) }).Operations
	if !v.Possible && len(open) > 0 {
		first := o.operations[open[0]]
		return Verdict{Possible: true, SignIn: first.SignIn, Claims: first.Claims}, nil
	}
	return v, nil
}

// questioned returns the rights for which a rule asks the person's consent, with the
// empty scope if that was decided.
func (o outcome) questioned() consent.Rights {
	rights := o.where(func(v Verdict) bool { return v.Consent })
	if v := o.scopes[""]; v.Possible && v.Consent {
		rights.Scopes = aauth.Scopes{""}
	}
	return rights
}

// where returns the rights that are not denied, and whose verdicts pass a test.
func (o outcome) where(keep func(Verdict) bool) consent.Rights {
	asked := consent.Asked(o.req)
	return consent.Rights{
		Scopes:     slices.DeleteFunc(slices.Clone(asked.Scopes), func(s string) bool { return !o.scopes[s].Possible || !keep(o.scopes[s]) }),
		Operations: slices.DeleteFunc(asked.Operations, func(op aauth.Operation) bool { return !o.operations[op].Possible || !keep(o.operations[op]) }),
	}
}

func (o outcome) possible() consent.Rights { return o.where(func(Verdict) bool { return true }) }

// needs adds up what the scopes and the needed operations wait for. Nobody is
// asked for the sake of an operation that is only offered.
func (o outcome) needs() (all Verdict) {
	verdicts := slices.Collect(maps.Values(o.scopes))
	for _, op := range consent.Asked(o.req).NeededBy(o.req).Operations {
		verdicts = append(verdicts, o.operations[op])
	}
	for _, v := range verdicts {
		if v.Possible {
			all.Claims, all.Approvers = append(all.Claims, v.Claims...), append(all.Approvers, v.Approvers...)
			all.SignIn, all.Consent = all.SignIn || v.SignIn, all.Consent || v.Consent
		}
	}
	return all
}

// refusal says why the request is denied whatever comes, or is empty.
func (o outcome) refusal() string {
	if v, unnamed := o.scopes[""]; unnamed && !v.Possible {
		refusal := "the rules do not allow a request that names no scope"
		if len(o.operations) > 0 {
			refusal += ", as they must if they decide its operations only call by call"
		}
		return cmp.Or(v.Reason, refusal)
	}
	lacking := o.possible().Lacking(o.req)
	if len(lacking) == 0 {
		return ""
	}
	refusal := fmt.Sprintf("the rules do not allow %.500s", strings.Join(lacking, ", "))
	if reason := o.reason(lacking[0]); reason != "" {
		refusal += ": " + reason
	}
	return refusal
}

// reason is what the rules give for denying the scope or the operation of a name.
func (o outcome) reason(name string) string {
	for op, v := range o.operations {
		if op.Name == name && !v.Possible {
			return v.Reason
		}
	}
	return o.scopes[name].Reason
}

// noted names the rules in a decision's audit record.
func (o outcome) noted(d access.Decision) access.Decision {
	var rules []string
	for _, v := range slices.AppendSeq(slices.Collect(maps.Values(o.scopes)), maps.Values(o.operations)) {
		rules = append(rules, v.Rules...)
	}
	slices.Sort(rules)
	return d.Noting("rules", strings.Join(slices.Compact(rules), ", ")).Noting("rule_set", o.version)
}
