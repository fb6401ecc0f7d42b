package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

type gpxPoint struct {
	Lon  string `xml:"lon,attr"`
	Lat  string `xml:"lat,attr"`
	Time string `xml:"time"`
}

// gpxRecords gives the columns lon, lat, time and track. A file without tracks gives the
// points of its routes and its waypoints.
func gpxRecords(text string) (*records, error) {
	var file struct {
		XMLName xml.Name
		Tracks  []struct {
			Points []gpxPoint `xml:"trkseg>trkpt"`
		} `xml:"trk"`
		Routes    []gpxPoint `xml:"rte>rtept"`
		Waypoints []gpxPoint `xml:"wpt"`
	}
	err := newXMLDecoder(strings.NewReader(text)).Decode(&file)
	if root := file.XMLName.Local; root != "gpx" && root != "" {
		return nil, fmt.Errorf("this is XML that begins with <%.40s>, and of XML only GPX is read; export the points as GPX, GeoJSON or CSV", root)
	} else if err != nil {
		return nil, fmt.Errorf("the GPX is damaged or cut short (%w); export it again", err)
	}
	r := &records{}
	add := func(points []gpxPoint, track string) {
		for _, point := range points {
			if err = r.add(); err != nil {
				return
			}
			r.set("lon", point.Lon)
			r.set("lat", point.Lat)
			if point.Time != "" {
				r.set("time", point.Time)
			}
			if track != "" {
				r.set("track", track)
			}
		}
	}
	for i, track := range file.Tracks {
		add(track.Points, strconv.Itoa(i+1))
	}
	if others := append(file.Routes, file.Waypoints...); r.rows == nil {
		add(others, "")
	} else {
		r.notes.Add(len(others) > 0, note.New("waypoints", note.Info, "read the tracks, and not the %s of routes and waypoints", plural(len(others), "point")))
	}
	if r.rows == nil {
		return nil, errors.New("the GPX has no tracks, routes or waypoints; check that it is the right file")
	}
	return r, err
}
