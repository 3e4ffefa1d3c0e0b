package view

import (
	"fmt"
	"strings"
	"testing"

	"geostat/internal/geom"
)

// markup is text that would add an element to the page if it were not escaped.
func markup(word string) string { return "</script></title><!--<img alt=" + word + ">&amp;" }

// wantAt clicks where a place is on the screen, and checks that the values shown include a text, or are none.
func (b *browser) wantAt(place, want string) {
	b.t.Helper()
	var x, y float64
	_, err := fmt.Sscanf(b.eval("view.camera.toScreen(["+place+"])"), "%g,%g", &x, &y)
	b.check(err)
	const panel = 310
	b.mouse("mousePressed", panel+x, y)
	b.mouse("mouseReleased", panel+x, y)
	got := b.eval(`byId("values").innerText.replace(/\s+/g, " ")`) + " "
	if want == "" && got != " " || !strings.Contains(got, want+" ") {
		b.t.Errorf("a click at %s shows %q, want %q", place, got, want)
	}
}

func TestPageInABrowser(t *testing.T) {
	b := startBrowser(t)
	for name, test := range map[string]func(*browser){
		"clicks": clicks, "millimetres": millimetres, "buried": buried, "shares": shares, "thinning": thinning,
	} {
		t.Run(name, func(t *testing.T) {
			b.t = t
			test(b)
		})
	}
}

// clicks has two blocks, one above the other, a hole beside them and a sloping sheet, with markup in every name.
func clicks(b *browser) {
	sheet := []geom.Triangle{{{512030, 7144990, 0}, {512060, 7144990, 30}, {512030, 7145020, 0}}}
	b.open(build(b.t, Options{Title: markup("title"), Unit: "m"},
		tableInput(b.t, markup("blocks")[16:], "x,y,z,dx,dy,dz,CU,"+markup("header")+"\n"+
			"512000,7145000,5,10,10,10,0.7,"+markup("low")+"\n512000,7145000,15,10,10,10,0.3,top\n"),
		tableInput(b.t, "holes", "hole,from,to,x,y,z,CU\n"+markup("hole")+",0,10,512015,7145000,15,2\n"+
			markup("hole")+",10,20,512015,7145000,5,1\nlost,0,1,,,,1\n"),
		Input{Name: "sheet", Triangles: sheet}))
	b.want(`byId("status").textContent`, "")
	b.want(`byId("warnings").textContent`, "holes: left out 1 row (line 4) for lack of a coordinate")

	b.eval(`byId("plan").click(), byId("fit").click()`)
	b.wantAt("512000,7145000,0", "top x 512000 y 7145000 z 15")
	b.wantAt("512040,7145000,0", "sheet x")
	b.want(`view.picked.place.map(Math.round)`, "512040,7145000,10")
	b.eval(`set(byId("cutoff"), 0.7)`) // which float32 rounds down
	b.wantAt("512000,7145000,0", "CU 0.7 "+markup("header")+" "+markup("low"))
	b.eval(`set(byId("cutoff"), ""), byId("section-level").click(), set(byId("offset"), 8)`)
	b.wantAt("512000,7145000,0", "z 5")
	b.eval(`byId("section-east").click(), set(byId("offset"), 7145000)`)
	b.wantAt("512015,7145000,8", markup("hole")+" from 10 to 20")
	b.eval(`set(byId("offset"), 7145006)`)
	b.wantAt("512000,7145000,5", "")
	b.eval(`set(byId("offset"), 7145000), set(byId("mode"), "cut"), document.querySelector(".layer input").click()`)
	b.wantAt("512000,7145000,5", "")

	b.eval(`document.querySelector(".layer input").click()`)
	b.eval(`set(document.querySelector("select"), "` + markup("header") + `")`)
	for _, text := range []string{markup("title"), markup("blocks")[16:], markup("header"), markup("low")} {
		b.want(`document.body.innerText.includes("`+text+`")`, "true")
	}
	b.want(`[document.title, document.images.length]`, markup("title")+",0")

	b.mouse("mousePressed", 400, 100)
	b.mouse("mouseMoved", 500, 150)
	b.mouse("mouseReleased", 500, 150)
	b.want(`[view.camera.azimuth, view.camera.plunge, view.gl.getError()]`, "40,20,0")
}

// millimetres has blocks that float32 could not tell apart at their northing.
func millimetres(b *browser) {
	b.open(build(b.t, Options{}, tableInput(b.t, "b", "x,y,dx,dy\n512000,7145000.001,0.001,0.001\n"+
		"512000,7145000.002,0.001,0.001\n512000,7145000.003,0.001,0.001\n")))
	b.wantAt("512000,7145000.0024,0", "y 7145000.002")
	b.wantAt("512000,7145000.0026,0", "y 7145000.003")
}

// buried checks that leaving out buried blocks changes nothing but the odd pixel of a seam.
func buried(b *browser) {
	b.open(build(b.t, Options{}, tableInput(b.t, "b", rotatedModel(8, 8, 8, 33.37))))
	b.want(`view.layers[0].boxes.count`, fmt.Sprint(8*8*8-6*6*6))
	b.eval(`set(byId("cutoff"), 0.1), set(byId("mode"), "cut"), set(byId("azimuth"), 20)`)
	const picture = `(() => {
		const gl = view.gl, bytes = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
		view.frame();
		gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
		return bytes;
	})()`
	b.eval(`(window.before = ` + picture + `, window.few = view.layers[0].boxes.count,
		view.layers[0].parents.cells.fill(-1), view.changed("filter"))`)
	b.want(`[view.layers[0].boxes.count > few, before.filter(x => x < 200).length > 50000,
		`+picture+`.filter((x, i) => Math.abs(x - before[i]) > 40).length < 100]`, "true,true,true")
}

// thinning has more blocks than a frame's budget, in a slab with none buried.
func thinning(b *browser) {
	b.open(build(b.t, Options{}, tableInput(b.t, "b", rotatedModel(160, 150, 1, 0))))
	b.want(`(view.budget = 6000, view.changed("camera"), view.frame(), byId("status").textContent)`,
		"Thinned to 25% of the blocks while the view moves")
	b.want(`[view.share, byId("status").textContent]`, "1,")
}

// shares has a block of which a quarter is ore, so that on a section the ore spans half its side.
func shares(b *browser) {
	b.open(build(b.t, Options{}, tableInput(b.t, "b", "x,y,z,dx,dy,dz,rock,fraction\n"+
		"0,0,0,20,20,20,waste,0.75\n0,0,0,20,20,20,ore,0.25\n")))
	b.eval(`byId("section-east").click()`)
	b.wantAt("4.7,0,0", "rock ore")
	b.wantAt("5.3,0,0", "rock waste")
	b.wantAt("10.3,0,0", "")
}
