package check

import (
	"fmt"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/transcript"
)

// A Status is the outcome of one check.
type Status string

// The outcomes. Only a fault fails the run.
const (
	OK         Status = "ok"
	Warning    Status = "warning"
	Fault      Status = "fault"
	NotChecked Status = "not-checked"
)

const (
	topicConnection      = "connection"
	topicTLS             = "tls"
	topicMetadata        = "metadata"
	topicRedirects       = "redirects"
	topicIssuer          = "issuer"
	topicJWKS            = "jwks"
	topicClock           = "clock"
	topicPaths           = "paths"
	topicRequestHeaders  = "request-headers"
	topicResponseHeaders = "response-headers"

	maxMessageRunes = 600
)

// everyReport lists the topics on which a report is never silent.
var everyReport = []string{
	topicTLS, topicMetadata, topicIssuer, topicJWKS, topicClock, topicPaths, topicRequestHeaders, topicResponseHeaders,
}

// A Finding is one line of a report. Its text is safe for a terminal.
type Finding struct {
	Check   string `json:"check"`
	Status  Status `json:"status"`
	Message string `json:"message"`
	Fix     string `json:"fix,omitempty"`
}

// A Report is all that was found about one server.
type Report struct {
	Server string `json:"server"`
	// Parties names the metadata documents that the server publishes.
	Parties  []string  `json:"parties"`
	Faults   int       `json:"faults"`
	Warnings int       `json:"warnings"`
	Skipped  int       `json:"not_checked"`
	Findings []Finding `json:"findings"`
}

// String returns a line for each finding, and one of totals.
func (r *Report) String() string {
	var b strings.Builder
	for _, f := range r.Findings {
		status := strings.ReplaceAll(string(f.Status), "-", " ")
		if f.Status == Fault {
			status = "FAULT"
		}
		fmt.Fprintf(&b, "%-11s  %-16s  %s", status, f.Check, f.Message)
		if f.Fix != "" {
			fmt.Fprintf(&b, ". Fix: %s", f.Fix)
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(&b, "%s, %s, %d not checked\n", count(r.Faults, "fault"), count(r.Warnings, "warning"), r.Skipped)
	return b.String()
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func (r *Report) ok(topic, format string, args ...any) { r.add(OK, topic, "", format, args...) }

func (r *Report) skip(topic, format string, args ...any) {
	r.add(NotChecked, topic, "", format, args...)
}

func (r *Report) warn(topic, fix, format string, args ...any) {
	r.add(Warning, topic, fix, format, args...)
}

func (r *Report) fault(topic, fix, format string, args ...any) {
	r.add(Fault, topic, fix, format, args...)
}

func (r *Report) add(status Status, topic, fix, format string, args ...any) {
	f := Finding{Check: topic, Status: status, Message: oneLine(fmt.Sprintf(format, args...)), Fix: oneLine(fix)}
	if slices.Contains(r.Findings, f) {
		return
	}
	r.Findings = append(r.Findings, f)
	switch status {
	case Fault:
		r.Faults++
	case Warning:
		r.Warnings++
	case NotChecked:
		r.Skipped++
	case OK:
	}
}

// skipRest accounts for each topic that has no finding yet.
func (r *Report) skipRest(why string) {
	for _, topic := range everyReport {
		if !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Check == topic }) {
			r.skip(topic, "%s", why)
		}
	}
}

// oneLine keeps a server's text from forging a finding or driving the terminal.
func oneLine(text string) string {
	runes := []rune(strings.Join(strings.Fields(transcript.Safe(text)), " "))
	if len(runes) > maxMessageRunes {
		return string(runes[:maxMessageRunes]) + "…"
	}
	return string(runes)
}
