package plot

import (
	"image/color"
	"math"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Ink is the colour of text and outlines.
func Ink() color.NRGBA { return rgb(0x222222) }

// Grey is the colour of axes and reference lines.
func Grey() color.NRGBA { return rgb(0x777777) }

// Colour returns the colour of series i, from Okabe and Ito's palette for colour-blind readers. It repeats after seven.
func Colour(i int) color.NRGBA {
	colours := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x444444}
	return rgb(colours[i%len(colours)])
}

// Faint returns a colour with an opacity between 0 and 1.
func Faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// Ramp returns the colour of a share t of a scale: viridis, from dark violet at 0 to yellow at 1, which also prints in grey.
func Ramp(t float64) color.NRGBA {
	stops := [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	if !(t > 0) {
		t = 0
	}
	t = min(t, 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	low, high := rgb(stops[i]), rgb(stops[i+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(low.R, high.R), G: mix(low.G, high.G), B: mix(low.B, high.B), A: 0xff}
}
