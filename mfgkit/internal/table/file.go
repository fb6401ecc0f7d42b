package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB; bin the data or keep a sample", maxBytes>>20)

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; check the name and the working folder", fs.ErrNotExist)
	}
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the path
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file inside it")
	case info.Size() > maxBytes:
		return nil, errTooLarge
	}
	return readAtMost(file, maxBytes)
}

// readAtMost also bounds pipes and devices, whose size is not known. Reading in
// blocks spares an endless input the copies of a growing buffer.
func readAtMost(r io.Reader, limit int) ([]byte, error) {
	var blocks [][]byte
	for total := 0; total <= limit; {
		block := bytes.NewBuffer(make([]byte, 0, 1<<20+bytes.MinRead))
		n, err := block.ReadFrom(io.LimitReader(r, 1<<20))
		if err != nil {
			return nil, err
		}
		if n == 0 {
			return bytes.Join(blocks, nil), nil
		}
		blocks = append(blocks, block.Bytes())
		total += int(n)
	}
	return nil, errTooLarge
}
