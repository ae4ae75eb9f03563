//go:build interop

package helm

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

// only returns values that leave one party enabled.
func only(party string) (text string) {
	for _, other := range parties {
		text += fmt.Sprintf("%s: {enabled: %t}\n", other, other == party)
	}
	return text
}

const bare = `
ingress: {enabled: false}
networkPolicy: {enabled: false, proxy: [], postgres: []}
gateway: {disruptionBudget: {enabled: false}}`

func TestChartPassesLint(t *testing.T) {
	t.Parallel()
	for _, overlay := range []string{"", read(t, everything), bare} {
		if out, err := helm(t, append([]string{"lint", "--strict", chart}, values(t, overlay)...)...); err != nil {
			t.Error(out, err)
		}
	}
}

func TestChartFitsKubernetesSchemas(t *testing.T) {
	t.Parallel()
	validate := func(text string, versions ...string) (string, error) {
		cmd := exec.CommandContext(t.Context(), "python3", slices.Concat([]string{"-m", "kubernetes_validate", "--strict"}, versions, []string{"/dev/stdin"})...)
		cmd.Env, cmd.Stdin = append(os.Environ(), "PYTHONPATH="+cmp.Or(os.Getenv("KUBERNETES_VALIDATE"), os.Getenv("PYTHONPATH"))), strings.NewReader(text)
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	oldest := regexp.MustCompile(`kubeVersion: ">=(\d+\.\d+)`).FindStringSubmatch(read(t, chart+"/Chart.yaml"))[1]
	full, plain := render(t, read(t, everything)), render(t)
	for _, c := range []struct {
		release
		flags []string
	}{{full, nil}, {full, []string{"-k", oldest}}, {plain, nil}} {
		// A ServiceMonitor is not Kubernetes' own, and has no schema there.
		want := len(c.objects) - strings.Count(c.text, "kind: ServiceMonitor")
		if out, err := validate(c.text, c.flags...); err != nil || strings.Count(out, " passed ") != want {
			t.Errorf("%v: want %d objects to pass, got %v\n%s", c.flags, want, err, out)
		}
	}
	misspelt := strings.Replace(render(t, only("gateway"), bare).text, "readinessProbe", "readynessProbe", 1)
	if out, err := validate(misspelt); err == nil || !strings.Contains(out, "readynessProbe") {
		t.Errorf("a misspelt field passed: %s", out)
	}
}

func TestChartPartsAreOptional(t *testing.T) {
	t.Parallel()
	want := func(r release, party string, kinds ...string) {
		t.Helper()
		for _, kind := range kinds {
			r.find(t, kind, "id-"+party)
		}
		if len(r.objects) != len(kinds) {
			t.Errorf("%s has %d objects, want only %v", party, len(r.objects), kinds)
		}
	}
	for _, party := range parties {
		r := render(t, only(party))
		want(r, party, "ConfigMap", "Deployment", "Service", "Ingress", "NetworkPolicy", "PodDisruptionBudget")
		if config := r.find(t, "ConfigMap", "id-"+party).Data["config.yaml"]; party != "gateway" && strings.Count(config, "https://") != 1 {
			t.Errorf("%s trusts a party that is not enabled:\n%s", party, config)
		}
	}
	want(render(t, only("gateway"), bare), "gateway", "ConfigMap", "Deployment", "Service")
}

func TestChartPodsAreRestricted(t *testing.T) {
	t.Parallel()
	r := render(t, read(t, everything))
	off := func(b *bool) bool { return b != nil && !*b }
	for _, party := range parties {
		pod := r.deployment(t, party).Template.Spec
		if !off(pod.Token) || !off(pod.ServiceLinks) || !pod.Security.NonRoot || pod.Security.Seccomp.Type != "RuntimeDefault" {
			t.Errorf("%s: %+v", party, pod)
		}
		for _, c := range slices.Concat(pod.Init, pod.Containers) {
			if s := c.Security; !off(s.Escalation) || !s.ReadOnly || len(s.Capabilities.Add) > 0 || !slices.Equal(s.Capabilities.Drop, []string{"ALL"}) {
				t.Errorf("%s: %+v", party, s)
			}
		}
		server := pod.Containers[0]
		if !slices.Contains(server.Args, "--shutdown-delay=45s") || pod.GraceSeconds <= 45+25 {
			t.Errorf("%s has %d seconds to stop, with %v", party, pod.GraceSeconds, server.Args)
		}
		for _, mount := range server.Mounts {
			if mount.Name == "migration" {
				t.Errorf("%s can read the owner's password", party)
			}
		}
	}
}

func TestChartSelectorsPickTheirOwnPods(t *testing.T) {
	t.Parallel()
	r := render(t, read(t, everything))
	type selecting struct{ Selector selector }
	for _, party := range parties {
		name := "id-" + party
		for _, other := range parties {
			pod := r.deployment(t, other).Template.Metadata.Labels
			for kind, picked := range map[string]bool{
				"Deployment":          selects(r.deployment(t, party).Selector.MatchLabels, pod),
				"Service":             selects(spec[service](t, r.find(t, "Service", name)).Selector, pod),
				"NetworkPolicy":       selects(spec[networkPolicy](t, r.find(t, "NetworkPolicy", name)).Pods.MatchLabels, pod),
				"PodDisruptionBudget": selects(spec[selecting](t, r.find(t, "PodDisruptionBudget", name)).Selector.MatchLabels, pod),
				"ServiceMonitor":      selects(spec[selecting](t, r.find(t, "ServiceMonitor", name)).Selector.MatchLabels, r.find(t, "Service", "id-"+other).Metadata.Labels),
			} {
				if picked != (party == other) {
					t.Errorf("the %s of %s picks %s: %t", kind, party, other, picked)
				}
			}
		}
	}
}

func TestChartOpensOnlyNamedPorts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ overlay, party, want string }{
		{"", "personserver", "[Ingress Egress] in [8080] out [53 53 5432 443 8443 443]"},
		{read(t, everything), "gateway", "[Ingress Egress] in [8080 9090] out [53 53 5432 443 8443 3000]"},
	} {
		policy := spec[networkPolicy](t, render(t, c.overlay).find(t, "NetworkPolicy", "id-"+c.party))
		var in, out []int
		for i, rule := range slices.Concat(policy.Ingress, policy.Egress) {
			if len(rule.From)+len(rule.To) == 0 || len(rule.Ports) == 0 {
				t.Errorf("rule %d of %s is open to every peer or port", i, c.party)
			}
			for _, p := range rule.Ports {
				if i < len(policy.Ingress) {
					in = append(in, p.Port)
				} else {
					out = append(out, p.Port)
				}
			}
		}
		if got := fmt.Sprint(policy.Types, " in ", in, " out ", out); got != c.want {
			t.Errorf("%s: got %s, want %s", c.party, got, c.want)
		}
	}
}

func TestChartSettingsReplaceItsOwn(t *testing.T) {
	t.Parallel()
	r := render(t, `
settings: {log-level: warn, max-connections: 2000000}
personserver: {settings: {log_level: debug, agent_providers: ["https://other.example"], access-servers: []}}
accessserver: {files: {b.cedar: "  // \"{{ .Release }}\" <&>\r\n---\n\n"}}
gateway:
  settings:
    resources:
      - {issuer: "https://ours.example", access_server: "https://as.example.com"}
      - {issuer: "https://theirs.example", access_server: "https://as.other.example"}
      - {issuer: "https://three.example"}`)
	ps, as := r.find(t, "ConfigMap", "id-personserver").Data, r.find(t, "ConfigMap", "id-accessserver").Data
	if c := ps["config.yaml"]; !strings.HasPrefix(c, "access-servers: []\nagent-providers:\n- https://other.example\nd") ||
		!strings.Contains(c, "log-level: debug\nmax-connections: 2000000\n") || strings.Contains(c, "_") {
		t.Errorf("the Person Server has:\n%s", c)
	}
	if c := as["config.yaml"]; !strings.Contains(c, "log-level: warn\n") || !strings.Contains(c, "resources:\n- https://ours.example\nsecret-file") {
		t.Errorf("the Access Server has:\n%s", c)
	}
	if got := as["b.cedar"]; got != "  // \"{{ .Release }}\" <&>\r\n---\n\n" {
		t.Errorf("a file became %q", got)
	}
	if i := spec[ingress](t, r.find(t, "Ingress", "id-gateway")); len(i.Rules) != 3 || len(i.TLS[0].Hosts) != 3 {
		t.Errorf("the gateway's Ingress is %+v", i)
	}
}

// flags returns the rows of one service's table in the manual, which is made from its help.
func flags(t *testing.T, section string) [][]string {
	_, text, _ := strings.Cut(read(t, "../../docs/configuration.md"), "\n## "+section+"\n")
	text, _, _ = strings.Cut(text, "\n## ")
	rows := regexp.MustCompile("(?m)^\\| `--([a-z-]+)=.*").FindAllStringSubmatch(text, -1)
	if len(rows) == 0 {
		t.Fatalf("found no flags under %q", section)
	}
	return rows
}

func TestChartReplacesPodsOnlyWhenItMust(t *testing.T) {
	t.Parallel()
	const lists = "agentprovider: {settings: {person-servers: [a]}}\naccessserver: {settings: {agent-providers: [a]}}"
	reloaded := "settings: {log-level: debug}\ngateway: {settings: {resources: [{issuer: 'https://new.example'}]}}\n"
	for _, party := range parties[:3] {
		reloaded += party + ":\n  files: {new.cedar: b}\n  settings:\n"
		for _, row := range flags(t, party) {
			if strings.Contains(row[0], "needs no restart") {
				reloaded += "    " + row[1] + ": [b]\n"
			}
		}
	}
	before := render(t, lists)
	for _, c := range []struct {
		after release
		want  []string
	}{
		{render(t, lists, reloaded), nil},
		{render(t, lists, "settings: {max-wait: 25s}"), parties},
		{render(t, lists, "accessserver: {settings: {scope-roles: {a: b}}}"), []string{"accessserver"}},
		{render(t), []string{"agentprovider", "accessserver"}}, // a running party will not empty those lists
	} {
		var got []string
		for _, party := range parties {
			if fmt.Sprint(before.deployment(t, party).Template.Metadata) != fmt.Sprint(c.after.deployment(t, party).Template.Metadata) {
				got = append(got, party)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("the pods of %v are replaced, want %v", got, c.want)
		}
	}
}

func TestChartNotesSayWhatComesNext(t *testing.T) {
	t.Parallel()
	// Helm prints the notes only when it installs, so a copy of the chart renders them as an object.
	dir := t.TempDir()
	expect.NoError(t, os.CopyFS(dir, os.DirFS(chart)))
	expect.NoError(t, os.WriteFile(dir+"/templates/notes.yaml", []byte(`notes: {{ include "aauth/templates/NOTES.txt" . | toJson }}`), 0o600))
	notes := func(overlay string) string {
		return expect.Value(helm(t, append([]string{"template", "id", dir, "--show-only", "templates/notes.yaml"}, values(t, overlay)...)...))(t)
	}
	plain, careless := notes(""), notes(`
settings: {trusted-proxies: []}
serviceMonitor: {enabled: true}
accessserver: {settings: {oidc_issuer: "https://login.example"}}
gateway: {egress: []}`)
	for text, want := range map[string][2]bool{
		"https://notes.example.com (gateway)":               {true, true},
		"deploy/id-agentprovider -- /service tokens create": {true, true},
		"deploy/id-personserver -- /service users invite":   {true, true},
		"deploy/id-accessserver -- /service users invite":   {true, false},
		"no trusted-proxies":                                {false, true},
		"gateway.egress is empty":                           {false, true},
		"networkPolicy.monitoring is empty":                 {false, true},
	} {
		if got := [2]bool{strings.Contains(plain, text), strings.Contains(careless, text)}; got != want {
			t.Errorf("%q is in the notes: %v, want %v", text, got, want)
		}
	}
}

func TestChartKeepsSecretsOutOfConfigMaps(t *testing.T) {
	t.Parallel()
	overlay, want := "settings:\n", []string{}
	for _, section := range append([]string{"Every service but the tour and notes"}, parties...) {
		for _, row := range flags(t, section) {
			if secret, ok := strings.CutSuffix(row[1], "-file"); ok && !strings.Contains(overlay, " "+secret+":") {
				overlay += "  " + secret + ": hunter2\n"
				want = append(want, "gateway: "+secret+" cannot be in settings")
			}
		}
	}
	wantFaults(t, values(t, overlay), want...)
}

func wantFaults(t *testing.T, flags []string, faults ...string) {
	t.Helper()
	_, err := helm(t, append([]string{"template", "id", chart}, flags...)...)
	for _, fault := range faults {
		if err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want %q", err, fault)
		}
	}
}

func TestChartRefusesBadValues(t *testing.T) {
	t.Parallel()
	wantFaults(t, nil, "no party is enabled", "image.prefix and image.tag are required", "networkPolicy.proxy is required", "networkPolicy.postgres is required")
	wantFaults(t, []string{"--set", "personserver.enabled=true,gateway.enabled=true"},
		"personserver.host is required", "personserver.existingSecret is required", "gateway.settings.resources is required")
	wantFaults(t, values(t, `
networkPolicy: {dns: []}
agentprovider: {host: "https://agents.example.com", settings: {policy: cedar}, migration: {args: [a]}, files: {config.yaml: a}, podLabels: {app.kubernetes.io/name: a}}
personserver:
  migration: {existingSecret: personserver}
  settings: {dev: true, metrics_listen: ":1", secret-file: a, oidc_client_secret: a}
accessserver: {host: ps.example.com, existingSecret: gateway}
gateway:
  host: a.example
  settings: {forward-auth-listen: ":1", resources: [{issuer: "http://a.example"}, {issuer: "https://a.example:8443"}, {name: a}]}`),
		"networkPolicy.dns is required", "agentprovider.host is required", "migration.args needs", "cannot have config.yaml",
		"podLabels cannot have", "must be another Secret", "dev cannot", "metrics-listen cannot", "secret-file cannot",
		"oidc-client-secret cannot", "the host ps.example.com is used twice", "the Secret gateway is used twice", "needs a file named *.cedar",
		"gateway.host is not used", "forward-auth-listen cannot", "resources[0].issuer", "resources[1].issuer", "resources[2].issuer")
	wantFaults(t, values(t, `
personServer: {}
ingress: {clasName: a}
networkPolicy: {proxy: [{}], postgresPorts: []}
podSecurityContext: {runAsUser: 0}
gateway: {settings: {resources: [a]}}
accessserver: {replikas: 3, replicas: -1, secretSettings: [password], files: {../a: b}}`),
		"schema", "personServer", "clasName", "proxy", "postgresPorts", "runAsUser", "replikas", "replicas", "secretSettings", "../a", "resources")
	if _, err := helm(t, "template", "1.a", chart, "--values", example); err == nil || !strings.Contains(err.Error(), "cannot name a Service") {
		t.Errorf("a release named 1.a gave %v", err)
	}
}
