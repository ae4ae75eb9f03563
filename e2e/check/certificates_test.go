//go:build interop

package check

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"os"
	"path/filepath"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
)

const day = 24 * time.Hour

// writeCertificates writes root.pem, key.pem, and a chain for each way to be right or wrong.
func writeCertificates(t *testing.T, dir string) {
	newKey := func() *ecdsa.PrivateKey {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		expect.NoError(t, err)
		return key
	}
	rootKey, middleKey, key := newKey(), newKey(), newKey()
	issue := func(name string, from, until time.Duration, subject *ecdsa.PrivateKey, parent *x509.Certificate, signer *ecdsa.PrivateKey) *x509.Certificate {
		cert := &x509.Certificate{Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(from), NotAfter: time.Now().Add(until)}
		if subject == key {
			cert.DNSNames = []string{name}
		} else {
			cert.IsCA, cert.BasicConstraintsValid, cert.KeyUsage = true, true, x509.KeyUsageCertSign
		}
		if parent == nil {
			parent = cert
		}
		der, err := x509.CreateCertificate(rand.Reader, cert, parent, subject.Public(), signer)
		expect.NoError(t, err)
		cert, err = x509.ParseCertificate(der)
		expect.NoError(t, err)
		return cert
	}
	root := issue("Root", -100*day, 900*day, rootKey, nil, rootKey)
	middle := issue("Intermediate", -100*day, 900*day, middleKey, root, rootKey)
	leaf := func(name string, from, until time.Duration) *x509.Certificate {
		return issue(name, from, until, key, middle, middleKey)
	}
	good := leaf(host, -day, 89*day)
	for name, chain := range map[string][]*x509.Certificate{
		"root":        {root},
		"good":        {good, middle},
		"short-lived": {leaf(host, -time.Hour, 11*time.Hour), middle},
		"alone":       {good},
		"other-name":  {leaf("other.example", -day, 89*day), middle},
		"expired":     {leaf(host, -90*day, -day), middle},
		"early":       {leaf(host, day, 90*day), middle},
		"ending":      {leaf(host, -87*day, 3*day), middle},
		"ending-ca":   {good, issue("Intermediate", -100*day, 3*day, middleKey, root, rootKey)},
		"self-signed": {issue(host, -day, 89*day, key, nil, key)},
	} {
		var text []byte
		for _, cert := range chain {
			text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert.Raw})...)
		}
		expect.NoError(t, os.WriteFile(filepath.Join(dir, name+".pem"), text, 0o600))
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	expect.NoError(t, err)
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), 0o600))
}
