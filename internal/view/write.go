package view

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"
)

//go:embed page
var files embed.FS

// scripts are joined in this order.
var scripts = []string{
	"data", "vector", "camera", "section", "scale", "graphics", "shaders", "layer", "samples", "parents", "blocks",
	"wireframe", "view", "overlay", "pointer", "elements", "legend", "panel", "main",
}

const head = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src '%s'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>
%s</style>
`

// Write writes the page. Its policy lets it fetch nothing, and run no script but its own.
func (p *Page) Write(w io.Writer) error {
	description, err := json.Marshal(p.scene) // which escapes <
	if err != nil {
		return err
	}
	script := `"use strict";`
	for _, name := range scripts {
		script += "\n" + embedded(name+".js")
	}
	digest := sha256.Sum256([]byte(script))
	encode := base64.StdEncoding.EncodeToString
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, head, "sha256-"+encode(digest[:]), html.EscapeString(p.scene.Title), embedded("page.css"))
	fmt.Fprint(out, embedded("body.html"))
	fmt.Fprintf(out, "<script id=\"scene\" type=\"application/json\">%s</script>\n", description)
	for i, packed := range p.arrays {
		fmt.Fprintf(out, "<script id=\"array-%d\" type=\"text/plain\">%s</script>\n", i, encode(packed))
	}
	fmt.Fprintf(out, "<script>%s</script>\n</html>\n", script)
	return out.Flush()
}

// embedded returns a file of the page, with the line ends that a browser gives a script before it takes its digest.
func embedded(name string) string {
	text, err := files.ReadFile("page/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}
