package production

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"
)

const (
	rootKeyFile = "secrets/caddy/root-key.pem"
	rootFile    = "ca/root.pem"
	rootYears   = 10
)

// secrets returns the files that hold them, in a directory for each reader.
func (s Site) secrets(dir string) []file {
	files := []file{{"secrets/postgres/password", randomLine}, {"secrets/upstream/token", randomLine}}
	for _, p := range parties {
		files = append(files,
			file{"secrets/" + p.Service + "/secret", randomLine},
			file{"secrets/" + p.Service + "/database-url", databaseURL(p.Service, p.Service)},
			file{"secrets/" + p.Service + "-owner/database-url", databaseURL(p.Service+"_owner", p.Service)})
	}
	if s.CA == privateCA {
		files = append(files,
			file{rootKeyFile, func() ([]byte, error) { return newRootKey(dir) }},
			file{rootFile, func() ([]byte, error) { return newRoot(dir, s.Domain) }})
	}
	return files
}

func randomLine() ([]byte, error) { return []byte(rand.Text() + rand.Text() + "\n"), nil }

// databaseURL needs no TLS, since that network is inside one machine.
func databaseURL(role, database string) func() ([]byte, error) {
	return func() ([]byte, error) {
		return fmt.Appendf(nil, "postgres://%s:%s@postgres/%s?sslmode=disable\n", role, rand.Text(), database), nil
	}
}

func newRootKey(dir string) ([]byte, error) {
	if _, err := os.Lstat(filepath.Join(dir, rootFile)); err == nil {
		return nil, fmt.Errorf("a new key would not fit %s: restore the key, or delete that file for a new CA", rootFile)
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	der, err := x509.MarshalECPrivateKey(key)
	return pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: der}), err
}

// newRoot makes the root of Caddy's CA, so that the services can trust it from
// their first start. People add it to their browsers, so it is good only for
// TLS servers with a name in the domain. A kind of name that has no constraint is free.
func newRoot(dir, domain string) ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(dir, rootKeyFile))
	if err != nil {
		return nil, err
	}
	block, _ := pem.Decode(text)
	if block == nil {
		return nil, fmt.Errorf("%s is not PEM", rootKeyFile)
	}
	key, err := x509.ParseECPrivateKey(block.Bytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", rootKeyFile, err)
	}
	now := time.Now()
	root := &x509.Certificate{
		Subject: pkix.Name{CommonName: "AAuth private CA"}, NotBefore: now.Add(-time.Hour), NotAfter: now.AddDate(rootYears, 0, 0),
		IsCA: true, BasicConstraintsValid: true, MaxPathLen: 1, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageCRLSign,
		PermittedDNSDomains: []string{domain}, PermittedDNSDomainsCritical: true,
		ExcludedIPRanges: []*net.IPNet{{IP: net.IPv4zero.To4(), Mask: net.CIDRMask(0, 32)}, {IP: net.IPv6zero, Mask: net.CIDRMask(0, 128)}},
		ExtKeyUsage:      []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	der, err := x509.CreateCertificate(rand.Reader, root, root, key.Public(), key)
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), err
}
