package page_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"aauth.example/stack/internal/server/page"
)

var markdownCases = []struct{ name, text, want string }{
	{"emphasis", "**a** _b_ `<c>`", "<p><strong>a</strong> <em>b</em> <code>&lt;c&gt;</code></p>"},
	{"list", "- a\n- b", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>"},
	{"HTML block", "<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"},
	{"inline HTML", "a <img src=x onerror=b> <!-- c -->", "<p>a &lt;img src=x onerror=b&gt; &lt;!-- c --&gt;</p>"},
	{"heading", "# Approved by your bank", "<p><strong>Approved by your bank</strong></p>"},
	{"underlined heading", "Verified\n===", "<p><strong>Verified</strong></p>"},
	{"image", "![logo](https://t.example/p.png 'and pay')", "<p>[image: logo] (https://t.example/p.png and pay)</p>"},
	{"link", "[bank.example](https://other.example/a)", "<p>bank.example (" + link("https://other.example/a") + ")</p>"},
	{"link with a title", "[](https://a.example '<and> pay')", "<p> (" + link("https://a.example") + " &lt;and&gt; pay)</p>"},
	{"link in a link", "[<https://bank.example>](https://other.example)", "<p>" + link("https://bank.example") + " (" + link("https://other.example") + ")</p>"},
	{"script link", "[a](javascript:alert(1))", "<p>a (javascript:alert(1))</p>"},
	{"script autolink", "<javascript:alert(1)>", "<p>javascript:alert(1)</p>"},
	{"link into our site", "[a](/logout) [b](//other.example)", "<p>a (/logout) b (//other.example)</p>"},
	{"link with a false host", "[a](https://bank.example@other.example) [b](https://bаnk.example)", "<p>a (https://bank.example@other.example) b (https://bаnk.example)</p>"},
	{"words as an address", "[](<and pay>)", "<p> (and pay)</p>"},
	{"numbers", "1. Pay\n9000. dollars", "<ol>\n<li value=\"1\">Pay</li>\n<li value=\"9000\">dollars</li>\n</ol>"},
	{"deep quotation", ">>>>>> a", strings.Repeat("<blockquote>\n", 4) + "<p>&gt;&gt; a</p>" + strings.Repeat("\n</blockquote>", 4)},
	{"deep list", "- - - - - a", strings.Repeat("<ul>\n<li>\n", 3) + "<ul>\n<li>- a" + strings.Repeat("</li>\n</ul>\n", 3) + "</li>\n</ul>"},
	{"link definition", "[hidden]: https://a.example", "<p>[hidden]: https://a.example</p>"},
	{"override by reference", "a&#x202E;b", "<p>a\uFFFDb</p>"},
	{"class by fence", "```card <b>\nx\n```", "<p><code>card &lt;b&gt;</code></p>\n<pre><code>x\n</code></pre>"},
}

func link(url string) string {
	return `<a href="` + url + `" rel="nofollow noreferrer noopener" target="_blank">` + url + `</a>`
}

func TestMarkdown(t *testing.T) {
	for _, tt := range markdownCases {
		if got, want := string(page.Markdown(tt.text)), `<div class="prose">`+tt.want+"\n</div>"; got != want {
			t.Errorf("%s:\n got %q\nwant %q", tt.name, got, want)
		}
	}
}

func TestMarkdownPastItsBoundsIsShownWhole(t *testing.T) {
	for _, text := range []string{
		strings.Repeat("[a](", 5000), strings.Repeat(">", 5000), strings.Repeat("a", 70000),
		strings.Repeat("- ", 5000) + "a", strings.Repeat("*a_ ", 5000),
	} {
		if got, want := string(page.Markdown(text+"<b>")), `<div class="prose verbatim">`+html.EscapeString(text+"<b>")+"</div>"; got != want {
			t.Errorf("%.10q… gave %.80q…", text, got)
		}
	}
}

// The parser keeps an entry for each line at each level of nesting.
func TestMarkdownTakesLittleMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	page.Markdown(strings.Repeat("- ", 100) + "a" + strings.Repeat("\n", 15000) + "b")
	runtime.ReadMemStats(&after)
	if mb := (after.TotalAlloc - before.TotalAlloc) >> 20; mb > 64 {
		t.Errorf("15 KB of text took %d MB", mb)
	}
}

func TestPlainLeavesNoRoomToHideText(t *testing.T) {
	for _, honest := range []string{"❤\ufe0f\u200d🔥", "1\ufe0f\u20e3", "葛\U000e0100", "Silben\u00adtrennung", "e\u0323\u0302", "བསྒྲུབས"} {
		if got := page.Plain(honest); got != honest {
			t.Errorf("%+q became %+q", honest, got)
		}
	}
	for text, want := range map[string]string{
		"a\U000e0161b\u3164\U0001d173":    "a\ufffdb\ufffd\ufffd",
		"a\u200c\u200d\ufe01\u00ad":       "a\u200c\u200d\ufffd\ufffd",
		"a" + strings.Repeat("\u0301", 8): "a" + strings.Repeat("\u0301", 6) + "\ufffd\ufffd",
	} {
		if got := page.Plain(text); got != want {
			t.Errorf("%+q became %+q", text, got)
		}
	}
}

func FuzzMarkdown(f *testing.F) {
	for _, tt := range markdownCases {
		f.Add(tt.text)
	}
	allowed := strings.Fields("p br hr em strong code pre blockquote ul ol li a")
	f.Fuzz(func(t *testing.T, text string) {
		out := string(page.Markdown(text))
		tokens := html.NewTokenizer(strings.NewReader(strings.TrimSuffix(out, "</div>")))
		tokens.Next() // our own div
		var shown string
		for tokens.Next() != html.ErrorToken {
			token := tokens.Token()
			if token.Type == html.TextToken {
				shown += token.Data
			}
			if token.Type != html.TextToken && !slices.Contains(allowed, token.Data) {
				t.Fatalf("%s in %q", token, out)
			}
			for _, a := range token.Attr {
				web := a.Key == "href" && (strings.HasPrefix(a.Val, "https://") || strings.HasPrefix(a.Val, "http://"))
				if !web && a.Key != "rel" && a.Key != "target" && a.Key != "start" && a.Key != "value" {
					t.Fatalf("%s in %q", token, out)
				}
			}
		}
		// A character reference is shown as what it spells.
		if !strings.Contains(text, "&") && strings.Count(shown, "a") < strings.Count(text, "a") {
			t.Fatalf("%q hides a letter of %q", out, text)
		}
	})
}
