package view

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// browser is Chromium, driven by the DevTools protocol over two pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	sent     int
}

func startBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium on the PATH")
	}
	b := &browser{t: t}
	profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: the browser's helpers may still be writing at the end
	b.check(err)
	args := []string{"--headless", "--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--user-data-dir=" + profile, "--remote-debugging-pipe"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	in, commands, err := os.Pipe()
	b.check(err)
	replies, out, err := os.Pipe()
	b.check(err)
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	cmd := exec.CommandContext(ctx, path, append(args, "about:blank")...)
	cmd.ExtraFiles = []*os.File{in, out}
	b.check(cmd.Start())
	_, _ = in.Close(), out.Close()
	t.Cleanup(func() {
		_ = commands.Close() // which ends it
		_ = cmd.Wait()
		cancel()
		_, _ = replies.Close(), os.RemoveAll(profile)
	})
	b.commands, b.replies = commands, bufio.NewReader(replies)
	target := b.call("Target.createTarget", `{"url": "about:blank"}`).TargetID
	b.session = b.call("Target.attachToTarget", `{"targetId": %q, "flatten": true}`, target).SessionID
	b.call("Emulation.setDeviceMetricsOverride",
		`{"width": 900, "height": 500, "deviceScaleFactor": 1, "mobile": false}`)
	b.call("Page.enable", "{}")
	return b
}

func (b *browser) check(err error) {
	if b.t.Helper(); err != nil {
		b.t.Fatal(err)
	}
}

type result struct {
	TargetID, SessionID string
	Result              struct{ Value string }
	ExceptionDetails    json.RawMessage
}

func (b *browser) call(method, format string, args ...any) result {
	b.t.Helper()
	b.sent++
	_, err := fmt.Fprintf(b.commands, `{"id": %d, "sessionId": %q, "method": %q, "params": %s}`+"\x00",
		b.sent, b.session, method, fmt.Sprintf(format, args...))
	b.check(err)
	return b.await(b.sent, "")
}

// await reads up to the reply of an id, or to an event.
func (b *browser) await(id int, event string) result {
	for b.t.Helper(); ; {
		text, err := b.replies.ReadBytes(0)
		b.check(err)
		var reply struct {
			ID     int
			Method string
			Error  json.RawMessage
			Result result
		}
		b.check(json.Unmarshal(text[:len(text)-1], &reply))
		if reply.Error != nil || reply.Result.ExceptionDetails != nil {
			b.t.Fatalf("%s", text)
		} else if reply.ID == id && reply.Method == event {
			return reply.Result
		}
	}
}

func (b *browser) open(p *Page) {
	var page bytes.Buffer
	path := filepath.Join(b.t.TempDir(), "view.html")
	b.check(p.Write(&page))
	b.check(os.WriteFile(path, page.Bytes(), 0o600))
	b.call("Page.navigate", `{"url": %q}`, "file://"+filepath.ToSlash(path))
	b.await(0, "Page.loadEventFired")
}

// eval returns the value of an expression as text, once the view is at rest. set gives a control a value.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	return b.call("Runtime.evaluate", `{"awaitPromise": true, "expression": %q}`, `started.then(async view => {
		const set = (control, value) => { control.value = value; (control.oninput ?? control.onchange)(); };
		while (view.requested) await new Promise(requestAnimationFrame);
		return String(`+expression+`);
	})`).Result.Value
}

func (b *browser) want(expression, want string) {
	if b.t.Helper(); b.eval(expression) != want {
		b.t.Errorf("%s is %q, want %q", expression, b.eval(expression), want)
	}
}

// mouse sends an event of the left button, at a pixel of the window.
func (b *browser) mouse(event string, x, y float64) {
	b.call("Input.dispatchMouseEvent",
		`{"type": %q, "x": %g, "y": %g, "button": "left", "buttons": 1, "clickCount": 1}`, event, x, y)
}
