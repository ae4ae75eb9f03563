// Package pushtest receives notifications on loopback: as a webhook, and as a
// push service together with the browser that subscribed to it.
package pushtest

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/ecdh"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"
)

// A Post is one request that a [Receiver] got.
type Post struct {
	Header http.Header
	Body   []byte
}

// A Receiver is one endpoint.
type Receiver struct {
	// URL has [Secret] in its path.
	URL string
	// Key and Auth are its subscription's, as a browser gives them.
	Key, Auth string
	// Status is what it answers, at first 201.
	Status atomic.Int32
	// Posts holds what has come and has not been taken.
	Posts chan Post

	private *ecdh.PrivateKey
	auth    []byte
}

// Secret is the part of a receiver's URL that nothing may show.
const Secret = "unguessable-topic"

// New starts a receiver that ends with the test.
func New(t testing.TB) *Receiver {
	t.Helper()
	private, err := ecdh.P256().GenerateKey(rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	r := &Receiver{Posts: make(chan Post, 100), private: private, auth: []byte(rand.Text()[:16])}
	r.Status.Store(http.StatusCreated)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		w.WriteHeader(int(r.Status.Load()))
		r.Posts <- Post{req.Header, body}
	}))
	t.Cleanup(server.Close)
	r.URL = server.URL + "/" + Secret
	r.Key, r.Auth = base64.RawURLEncoding.EncodeToString(private.PublicKey().Bytes()), base64.RawURLEncoding.EncodeToString(r.auth)
	return r
}

// Next waits for a post.
func (r *Receiver) Next(t testing.TB) Post {
	t.Helper()
	select {
	case p := <-r.Posts:
		return p
	case <-time.After(time.Minute):
		t.Fatal("no notification came")
		return Post{}
	}
}

// Decrypt reads a push message as a browser does (RFC 8291 and RFC 8188).
func (r *Receiver) Decrypt(t testing.TB, p Post) []byte {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatalf("decrypting a push message: %v", err)
		}
	}
	derive := func(secret, salt []byte, info string, size int) []byte {
		key, err := hkdf.Key(sha256.New, secret, salt, info, size)
		check(err)
		return key
	}
	const saltSize, keyAt, keySize = 16, 21, 65
	if p.Header.Get("Content-Encoding") != "aes128gcm" || len(p.Body) < keyAt+keySize || p.Body[keyAt-1] != keySize {
		t.Fatalf("not a push message: %v %q", p.Header, p.Body)
	}
	salt, theirs, record := p.Body[:saltSize], p.Body[keyAt:keyAt+keySize], p.Body[keyAt+keySize:]
	sender, err := ecdh.P256().NewPublicKey(theirs)
	check(err)
	shared, err := r.private.ECDH(sender)
	check(err)
	material := derive(shared, r.auth, "WebPush: info\x00"+string(r.private.PublicKey().Bytes())+string(theirs), 32)
	block, err := aes.NewCipher(derive(material, salt, "Content-Encoding: aes128gcm\x00", 16))
	check(err)
	gcm, err := cipher.NewGCM(block)
	check(err)
	padded, err := gcm.Open(nil, derive(material, salt, "Content-Encoding: nonce\x00", 12), record, nil)
	check(err)
	plain, last := bytes.CutSuffix(bytes.TrimRight(padded, "\x00"), []byte{2})
	if !last {
		t.Fatal("a push message's one record is not marked as its last")
	}
	return plain
}
