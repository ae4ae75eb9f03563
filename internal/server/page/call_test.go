package page_test

import (
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// document is the data of testdata/templates/document.html.
type document struct {
	Document *r3.Document
	List     page.OperationList
}

func workingSet() *r3.Document {
	return &r3.Document{
		Needed:  aauth.Operations{aauth.MCPTool("add_note")},
		Display: r3.Display{Summary: "Work with your notes", DataAccessed: "Every note and its title"},
		Operations: []r3.Definition{
			{Operation: aauth.MCPTool("list_notes"), Description: "List the titles of your notes.", ReadOnly: true},
			{Operation: aauth.MCPTool("search_notes"), Description: strings.Repeat("Find notes by their words. ", 12), ReadOnly: true},
			{Operation: aauth.MCPTool("add_note"), Description: "Add a note."},
			{Operation: aauth.MCPTool("delete_note"), Description: "Delete a note for good.", EachCall: true},
		},
	}
}

func proposal(call r3.Call) *r3.Document {
	return &r3.Document{Operations: workingSet().Operations[3:], Call: &call}
}

var markup = regexp.MustCompile(`<[^>]*>`)

// shown returns the text of a document's page. Each label is in square brackets.
func shown(t *testing.T, doc *r3.Document) string {
	t.Helper()
	w := render(newSite(t, page.PersonServer), get("/"), page.Page{Template: "document", Data: document{Document: doc}})
	if w.Code != http.StatusOK {
		t.Fatalf("status %d", w.Code)
	}
	body := regexp.MustCompile(`<span class="unseen">([^<]*)</span>`).ReplaceAllString(w.Body.String(), "[$1]")
	body = strings.NewReplacer("</dt>", "=", "</dd>", ";", "</li>", ";", `<span class="string">`, "'").Replace(body)
	return html.UnescapeString(markup.ReplaceAllString(body, ""))
}

func TestArgumentsLoseNothing(t *testing.T) {
	long := strings.Repeat("x", 100_000) + "end"
	for arguments, want := range map[string]string{
		`{"z":1,"a":"1","z":null}`:                  `z=1;a='1;z=null;`,
		`{"n":9007199254740993,"f":1.10e+400}`:      `n=9007199254740993;f=1.10e+400;`,
		` { "a" : [ 1, {"b":"],:\"\\"} ], "c":{} }`: `a=1;b='],:"\;;;c={};`,
		`{"a":[[[[[["\u202e", 2]]]]]]}`:             `[["\u202e", 2]]`,
		`{"<b>":"<script>x</script>"}`:              `<b>='<script>x</script>;`,
		`{"a\u200b":"x\u202ey\u0000\r\b\/"}`:        `a[U+200B]='x[U+202E]y[U+0000][U+000D][U+0008]/;`,
		`{"a":"\ud83d\ude00\udb40\udc41\ud800\n"}`:  "a='😀[U+E0041][U+D800]\n;",
		"{\"a\":\"\u2066\u00a0\ufe0f\u3164\xff\"}":  `a='[U+2066][U+00A0][U+FE0F][U+3164][0xFF];`,
		`{"a":"` + long + `"}`:                      long,
		`{"cut`:                                     `{"cut`,
	} {
		text := shown(t, proposal(r3.Call{Arguments: []byte(arguments)}))
		contains(t, text, true, want)
		contains(t, text, false, "The exact request")
	}
}

func TestExactRequest(t *testing.T) {
	call := r3.Call{Method: "DELETE", Path: "/notes/\u202e1", Query: "a=%20&b=\u200d", ContentType: "text/plain\x7f", Body: []byte("<i>\u2028\r\n")}
	contains(t, shown(t, proposal(call)), true,
		"delete_note", "Method=DELETE;", "Path=/notes/[U+202E]1;", "Query=a=%20&b=[U+200D];", "Content type=text/plain[U+007F];", "<i>[U+2028][U+000D]\n;")
	call.Body = []byte{'a', 0xff, 0}
	contains(t, shown(t, proposal(call)), true, "3 bytes", "61 ff 00")
}

func TestResourceWords(t *testing.T) {
	doc := &r3.Document{Display: r3.Display{
		Summary: "*a*\u202e", Implications: "<b>\u200b", DataAccessed: "c\u00ad", Irreversible: "d\u2060",
		Detail: "## To\n*mum*&#x202e; <img src=x> [x](https://a.example/\u200b)",
	}}
	contains(t, shown(t, doc), true, "The resource says", "*a*[U+202E]", "<b>[U+200B]", "c[U+00AD]", "d[U+2060]", "mum[U+202E] <img src=x>")
	contains(t, shown(t, &r3.Document{}), false, "The resource says")
}

func TestTickBoxes(t *testing.T) {
	doc, box := workingSet(), regexp.MustCompile(`name="operation" value="(\w+)"( checked)?`)
	for want, granted := range map[string]aauth.Operations{
		"add_note checked,list_notes checked,search_notes checked,delete_note checked": nil,
		"add_note checked,search_notes,delete_note":                                    {aauth.MCPTool("list_notes")},
	} {
		list := page.ListOperations(doc, granted)
		list.Choose = true
		body := render(newSite(t, page.PersonServer), get("/"), page.Page{Template: "document", Data: document{doc, list}}).Body.String()
		var boxes []string
		for _, m := range box.FindAllStringSubmatch(body, -1) {
			boxes = append(boxes, m[1]+m[2])
		}
		if got := strings.Join(boxes, ","); got != want {
			t.Errorf("boxes %q, want %q", got, want)
		}
		contains(t, body, true, "Read-only", "Changes things", "Asks each time", "Needed now", "Delete a note for good.")
		contains(t, body, granted != nil, "Already granted")
	}

	r := httptest.NewRequest(http.MethodPost, "/?operation=list_notes", strings.NewReader("operation=add_note&operation=other"))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if got := page.Ticked(r, doc); !slices.Equal(got, doc.Needed) {
		t.Errorf("ticked %v, want only add_note", got)
	}
}
