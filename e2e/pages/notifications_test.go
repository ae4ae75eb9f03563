//go:build browser

package pages

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/serviceworker"
	"github.com/chromedp/chromedp"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func command[P, R any](cmd cdp.Command[P, R], params P) chromedp.Action[R] {
	return func(ctx context.Context, t *chromedp.Target) (R, error) { return cdp.Call(ctx, t, cmd, params) }
}

// Chromium subscribes only at its maker's push service, so this stands in for that step.
const subscribeOnLoopback = `{
	const subscription = { endpoint: %q, keys: { p256dh: %q, auth: %q }, toJSON() { return { ...this }; }, async unsubscribe() {} };
	PushManager.prototype.getSubscription = async () => localStorage.serverKey ? subscription : null;
	PushManager.prototype.subscribe = async (options) => { localStorage.serverKey = options.applicationServerKey; return subscription; };
}`

func TestWebPushReachesTheServiceWorker(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Run(t, stacktest.Protocol...)
	ps, whoami, service := s.URL(stack.PersonServer), s.URL(stack.Whoami), pushtest.New(t)
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	if err := get(t.Context(), whoami.URL("/person"))(a); err != nil {
		t.Fatal(err)
	}

	tab := chrometest.New(t)
	permit := func(setting browser.PermissionSetting) {
		chrometest.Run(tab, command(browser.SetPermission, browser.SetPermissionParams{
			Permission: &browser.PermissionDescriptor{Name: "notifications"}, Setting: setting, Origin: ps.String(),
		}))
	}
	chrometest.Run(tab, command(page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{
		Source: fmt.Sprintf(subscribeOnLoopback, service.URL, service.Key, service.Auth),
	}))
	tab.Open(ps.URL("/account/notifications"))
	tab.SignIn("demo", "demo")
	for _, fault := range chrometest.Run(tab, command(page.GetInstallabilityErrors, cdp.Empty{})).InstallabilityErrors {
		t.Errorf("the dashboard cannot be installed: %s", fault.ErrorID)
	}
	permit(browser.PermissionSettingDenied)
	tab.Click("Turn on for this device")
	tab.WaitText("Notifications are not allowed")
	tab.Review("notifications-off")
	permit(browser.PermissionSettingGranted)
	tab.Fill("name", "Phone")
	tab.Press("Turn on for this device")
	tab.WaitText("Notifications are on for this device")

	_, wait := inBackground(t, a, get(t.Context(), whoami.URL("/jwt")))
	post := service.Next(t)
	if key, got := chrometest.Eval[string](tab, "localStorage.serverKey"), post.Header.Get("Authorization"); !strings.HasSuffix(got, "k="+key) {
		t.Errorf("the browser subscribed for the key %s, and the push came with %s", key, got)
	}
	registration := chrometest.Run(tab, chromedp.WaitEvent(serviceworker.WorkerRegistrationUpdated,
		func(e serviceworker.EventWorkerRegistrationUpdated) bool { return len(e.Registrations) > 0 },
		command(serviceworker.Enable, cdp.Empty{}))).Registrations[0]
	// show delivers a message, and returns the link of the notification with that title.
	show := func(data, title string) string {
		chrometest.Run(tab, command(serviceworker.DeliverPushMessage, serviceworker.DeliverPushMessageParams{
			Origin: ps.String(), RegistrationID: registration.RegistrationID, Data: data,
		}))
		tab.WaitFor(fmt.Sprintf(`navigator.serviceWorker.ready.then(r => r.getNotifications()).then(all => { window.shown = all.find(n => n.title === %q) }),
			window.shown?.title === %[1]q`, title))
		return chrometest.Eval[string](tab, "window.shown.data")
	}
	link := show(string(service.Decrypt(t, post)), "A request is waiting")
	for data, title := range map[string]string{`{"title":"Elsewhere","url":"` + whoami.URL("/") + `"}`: "Elsewhere", "not JSON": "A request may be waiting"} {
		if got := show(data, title); got != ps.URL("/") {
			t.Errorf("%s leads to %s", data, got)
		}
	}
	tab.Open(link)
	tab.Press("Approve")
	wait()

	tab.Open(ps.URL("/account/notifications"))
	tab.Fill("url", pushtest.New(t).URL)
	tab.Press("Add webhook")
	tab.WaitText("Notifications are on for this device")
	tab.Review("notifications")
	service.Status.Store(http.StatusGone)
	tab.Press("Send a test")
	tab.WaitText("the subscription has ended")
	tab.WaitText("Turn on for this device")
	tab.Review("notifications-ended")
}
