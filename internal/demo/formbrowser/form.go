package formbrowser

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// Form is a form as it would be sent by one of its buttons. A test may change
// it before it calls [Form.Submit].
type Form struct {
	Method string
	Action *url.URL
	Values url.Values
	// Header holds the Origin and Sec-Fetch-Site that a browser would send.
	Header http.Header

	fields  []string
	browser *Browser
}

// Forms returns a form for each enabled button with the given label.
func (p *Page) Forms(button string) []*Form {
	var forms []*Form
	for _, form := range elements(p.root, "form") {
		for _, control := range p.controls(form, "button", "input") {
			if !submits(control) || !labelled(control, button) {
				continue
			}
			if f, ok := p.form(form, control); ok {
				forms = append(forms, f)
			}
		}
	}
	return forms
}

// Form returns the form of the first button with the given label.
func (p *Page) Form(button string) (*Form, error) {
	if forms := p.Forms(button); len(forms) > 0 {
		return forms[0], nil
	}
	return nil, fmt.Errorf("browser: no button %q on %s", button, p)
}

// Press fills in the form of the first button with the given label and presses
// the button. Each of fields must be on the form; the others keep their values.
func (p *Page) Press(ctx context.Context, button string, fields url.Values) (*Page, error) {
	form, err := p.Form(button)
	if err != nil {
		return nil, err
	}
	for name := range fields {
		if !slices.Contains(form.fields, name) {
			return nil, fmt.Errorf("browser: no field %q beside the button %q on %s", name, button, p)
		}
	}
	maps.Copy(form.Values, fields)
	return form.Submit(ctx)
}

// Submit sends the form.
func (f *Form) Submit(ctx context.Context) (*Page, error) {
	target, body := *f.Action, f.Values.Encode()
	if f.Method == http.MethodGet {
		target.RawQuery, body = body, ""
	}
	req, err := http.NewRequestWithContext(ctx, f.Method, target.String(), strings.NewReader(body))
	if err != nil {
		return nil, fmt.Errorf("browser: %w", err)
	}
	if f.Method != http.MethodGet {
		maps.Copy(req.Header, f.Header)
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	return f.browser.navigate(req)
}

// controls lists those that a form sends: the ones that name it in their form
// attribute, and the ones inside it that name none.
func (p *Page) controls(form *html.Node, tags ...string) []*html.Node {
	inside := elements(form, tags...)
	return slices.DeleteFunc(elements(p.root, tags...), func(control *html.Node) bool {
		if has(control, "form") {
			return attr(control, "form") != attr(form, "id")
		}
		return !slices.Contains(inside, control)
	})
}

func submits(control *html.Node) bool {
	kind := attr(control, "type")
	return !has(control, "disabled") && (kind == "submit" || (kind == "" && control.Data == "button"))
}

func (p *Page) form(form, pressed *html.Node) (*Form, bool) {
	action, err := p.URL.Parse(cmp.Or(attr(pressed, "formaction"), attr(form, "action")))
	if err != nil {
		return nil, false
	}
	site := "cross-site"
	if origin(action) == origin(p.URL) {
		site = "same-origin"
	}
	f := &Form{
		Method:  strings.ToUpper(cmp.Or(attr(pressed, "formmethod"), attr(form, "method"), http.MethodGet)),
		Action:  action,
		Values:  url.Values{},
		Header:  http.Header{"Origin": {origin(p.URL)}, "Sec-Fetch-Site": {site}},
		browser: p.browser,
	}
	for _, control := range p.controls(form, "input", "textarea", "select", "button") {
		name := attr(control, "name")
		if name == "" || has(control, "disabled") {
			continue
		}
		f.fields = append(f.fields, name)
		if value, sent := valueOf(control, pressed); sent {
			f.Values.Add(name, value)
		}
	}
	return f, true
}

// valueOf returns what an untouched control adds to a submission.
func valueOf(control, pressed *html.Node) (value string, sent bool) {
	switch kind := attr(control, "type"); {
	case control.Data == "button" || kind == "submit" || kind == "button":
		return attr(control, "value"), control == pressed
	case kind == "checkbox" || kind == "radio":
		return cmp.Or(attr(control, "value"), "on"), has(control, "checked")
	case control.Data == "textarea" && control.FirstChild != nil:
		return control.FirstChild.Data, true
	case control.Data == "select":
		options := elements(control, "option")
		if len(options) == 0 {
			return "", false
		}
		chosen := options[max(0, slices.IndexFunc(options, func(o *html.Node) bool { return has(o, "selected") }))]
		if has(chosen, "value") {
			return attr(chosen, "value"), true
		}
		return text(chosen), true
	}
	return attr(control, "value"), true
}
