package demo

import (
	"bytes"
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"text/template"

	"aauth.example/stack/internal/demo/stack"
)

var (
	//go:embed gatewayfile.tmpl
	gatewayFileText string
	gatewayFiles    = template.Must(template.New("").Parse(gatewayFileText))
)

// fileValues fill in gatewayfile.tmpl.
type fileValues struct {
	Issuer, PersonServer, AccessServer string
	Upstream, SecretFile               string
	MCP                                *mcpServer
}

// gatewayFile returns the user's file, or writes the demo's own.
func gatewayFile(cfg Config, secretFile string, found *mcpServer) (string, error) {
	if cfg.GatewayFile != "" {
		return cfg.GatewayFile, nil
	}
	id := func(service stack.Service) string { return stack.Localhost(cfg.Ports[service]).String() }
	name, values := "gateway.yaml", fileValues{
		Issuer: id(stack.Gateway), PersonServer: id(stack.PersonServer),
		Upstream: fmt.Sprint("http://127.0.0.1:", cfg.Ports[stack.Notes]), SecretFile: secretFile,
	}
	if cfg.Keycloak == nil { // a realm kept from an earlier run may know only whoami
		values.AccessServer = id(stack.AccessServer)
	}
	if cfg.Protect != "" {
		name, values.Upstream, values.MCP = "protect.yaml", cfg.Protect, found
	}
	var text bytes.Buffer
	if err := gatewayFiles.ExecuteTemplate(&text, name, values); err != nil {
		return "", err
	}
	file := filepath.Join(cfg.Dir, name)
	// The user may have edited the last one.
	if last, err := os.ReadFile(file); err == nil && !bytes.Equal(last, text.Bytes()) {
		if err := os.Rename(file, file+".old"); err != nil {
			return "", err
		}
		fmt.Fprintf(cfg.Out, "The last run's %s was different, and is kept as %s.old.\n", name, file)
	}
	return file, os.WriteFile(file, text.Bytes(), 0o600)
}

// notesSecret returns the secret that the gateway sends to notes, and its file.
func notesSecret(dir string) (secret, file string, err error) {
	if file, err = filepath.Abs(filepath.Join(dir, "notes.secret")); err != nil {
		return "", "", err
	}
	kept, err := os.ReadFile(file)
	if kept = bytes.TrimSpace(kept); len(kept) > 0 || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return string(kept), file, err
	}
	secret = rand.Text()
	return secret, file, os.WriteFile(file, []byte(secret), 0o600)
}

// protectedAddress checks --protect, and returns the address that it names.
func protectedAddress(cfg Config) (string, error) {
	u, err := url.Parse(cfg.Protect)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return "", errors.New("--protect needs a server's URL with no user, query or fragment, such as http://localhost:3000")
	}
	port := u.Port()
	if port == "" {
		port = map[string]string{"http": "80", "https": "443"}[u.Scheme]
	}
	if isLoopback(u.Hostname()) && port == strconv.Itoa(cfg.Ports[stack.Gateway]) {
		return "", fmt.Errorf("--protect names port %s, which is the gateway's own; run your server on another", port)
	}
	return net.JoinHostPort(u.Hostname(), port), nil
}
