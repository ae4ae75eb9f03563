// Package page renders every HTML page of the stack in one design, under one
// set of security headers.
//
// A service calls [New] with its [Party] and its embedded files, then
// [Site.Mount], and answers with [Site.Render] or a ready-made [Message].
//
// # Templates
//
// templates/NAME.html is the body of the page NAME, and starts with its h1.
// Its dot is a [View]: the handler's value is .Data, and every POST form holds
// {{$.CSRF}}. Files named templates/_*.html define templates that all pages
// share. Files under static/ are served at /static/. The content security
// policy allows no inline script, style element or style attribute.
//
// These functions are defined:
//
//	markdown TEXT   other people's Markdown, see [Markdown]
//	visible TEXT    text to approve, see [Visible]
//	arguments JSON  a call's arguments, laid out
//	datetime TIME   "2 Jan 2026, 15:04 UTC" in a time element
//	relative TIME   "5 minutes ago" or "in 2 hours" in a time element
//	join LIST SEP   [strings.Join]
//	static NAME     the cacheable URL of a static file
//
// And these templates:
//
//	{{template "resource-says" MARKDOWN}}   a resource's own words
//	{{template "agent-says" MARKDOWN}}      an agent's words, marked as not verified
//	{{template "interaction-code" CODE}}    the code, large, to compare
//	{{template "decision"}}                 Approve and Deny, sent as decision=approve|deny
//	{{template "chat" TURNS}}               a list of [Turn]
//	{{template "pager" PAGER}}              a [Pager]
//	{{template "resource-words" DISPLAY}}   the Display of an R3 document, as the resource's words
//	{{template "operations" LIST}}          an [OperationList]
//	{{template "call" DOCUMENT}}            the call that an R3 document proposes, if any
//
// # Classes
//
//	Text      p.eyebrow (above an h1), p.lead, .muted, .small, .visually-hidden, code, pre
//	Layout    .card, .grid (of cards), .row (wrapping line), .spread (ends apart), .stack
//	Buttons   button or a.button, with .primary, .approve, .deny, .danger, .quiet, .small; div.actions
//	Forms     div.field > label + input|select|textarea + p.hint; label.check > input; fieldset
//	Facts     dl.facts > dt + dd; ul.items > li (scopes, claims: strong, then text)
//	Tables    table; give each td a data-label, which is its heading on a phone
//	Status    span.badge and div.notice, with .ok, .warn, .bad, .accent; div.empty > h2|h3 + p
//	Quotes    figure.says.resource or figure.says.agent > figcaption + anything, for more than Markdown
//
// A service's own CSS can use the variables at the top of static/page.css,
// among them one colour for each party.
//
// Characters that reorder or hide text are replaced in the whole of every
// page, so no template has to remember to. See [Plain].
package page
