//go:build containers

package containers

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
)

// issueCertificates writes ca.pem, and cert.pem and key.pem for the hosts.
func (d *deployment) issueCertificates(t *testing.T, hosts []string) {
	caKey, key := expect.Value(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t), expect.Value(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	from, until := time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	ca := &x509.Certificate{
		Subject: pkix.Name{CommonName: "Test CA"}, NotBefore: from, NotAfter: until,
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	ca = expect.Value(x509.ParseCertificate(expect.Value(x509.CreateCertificate(rand.Reader, ca, ca, caKey.Public(), caKey))(t)))(t)
	leaf := &x509.Certificate{DNSNames: hosts, NotBefore: from, NotAfter: until, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}}

	d.roots = x509.NewCertPool()
	d.roots.AddCert(ca)
	for name, block := range map[string]*pem.Block{
		"ca.pem":   {Type: "CERTIFICATE", Bytes: ca.Raw},
		"cert.pem": {Type: "CERTIFICATE", Bytes: expect.Value(x509.CreateCertificate(rand.Reader, leaf, ca, key.Public(), caKey))(t)},
		"key.pem":  {Type: "PRIVATE KEY", Bytes: expect.Value(x509.MarshalPKCS8PrivateKey(key))(t)},
	} {
		d.write(t, name, string(pem.EncodeToMemory(block)))
	}
}
