package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

const gzipMagic = "\x1f\x8b"

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB; bin the data or keep a sample", maxBytes>>20)

// ReadFile returns a file's contents, unpacked if it is in gzip. Its errors leave out the path.
func ReadFile(path string) ([]byte, error) {
	data, err := readPacked(path)
	if err != nil || !bytes.HasPrefix(data, []byte(gzipMagic)) {
		return data, err
	}
	return gunzip(data, maxBytes)
}

// gunzip measures the contents before it keeps any, so that refusing them takes no memory.
func gunzip(packed []byte, limit int) ([]byte, error) {
	size, err := inflate(io.Discard, packed, int64(limit)+1)
	switch {
	case size > int64(limit):
		return nil, fmt.Errorf("once unpacked, %w", errTooLarge)
	case err != nil:
		return nil, fmt.Errorf("the gzip archive is damaged or cut short (%w); copy it again", err)
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = inflate(data, packed, size+1)
	return data.Bytes(), err
}

// inflate unpacks at most so many bytes from the members of a gzip archive. As the gzip
// command does, it ignores the zeros that pad an archive to a whole block.
func inflate(to io.Writer, packed []byte, most int64) (size int64, err error) {
	source := bytes.NewReader(packed)
	var member gzip.Reader
	for end := len(bytes.TrimRight(packed, "\x00")); len(packed)-source.Len() < end && size < most; {
		if err := member.Reset(source); err != nil {
			return size, err
		}
		member.Multistream(false)
		n, err := io.Copy(to, io.LimitReader(&member, most-size))
		if size += n; err != nil {
			return size, err
		}
	}
	return size, nil
}

func readPacked(path string) ([]byte, error) {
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
