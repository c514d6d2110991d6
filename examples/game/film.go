package main

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"os"
)

// Three frames are 5/100 s, and GIF counts in hundredths.
const (
	framesPerPicture = 3
	pictureDelay     = 5
)

// palette is the background, then a colour for each group of entities.
var palette = color.Palette{
	color.RGBA{16, 18, 28, 255},
	color.RGBA{255, 122, 89, 255}, color.RGBA{255, 209, 102, 255}, color.RGBA{6, 214, 160, 255},
	color.RGBA{76, 201, 240, 255}, color.RGBA{199, 146, 234, 255},
}

type film struct{ gif.GIF }

func (f *film) shoot(entities []entity) {
	picture := image.NewPaletted(image.Rect(0, 0, worldSize, worldSize), palette)
	for id, e := range entities {
		picture.SetColorIndex(int(e.Pos.X), int(e.Pos.Y), uint8(1+id%beacons))
	}
	f.Image, f.Delay = append(f.Image, picture), append(f.Delay, pictureDelay)
}

func (f *film) save(name string) error {
	var b bytes.Buffer
	if err := gif.EncodeAll(&b, &f.GIF); err != nil {
		return err
	}
	return os.WriteFile(name, b.Bytes(), 0o666)
}
