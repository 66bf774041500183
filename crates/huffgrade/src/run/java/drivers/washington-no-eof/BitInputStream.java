import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.NoSuchElementException;

/** Reads a .short file with no EOF. Its first byte is the number of unused bits in its last. */
public class BitInputStream {
    private final byte[] bytes;
    private int position = 8;

    public BitInputStream(String file) {
        try {
            bytes = Files.readAllBytes(Paths.get(file));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public boolean hasNextBit() {
        return position < 8 * bytes.length - bytes[0];
    }

    /** Returns 0 or 1, and throws after the last bit. */
    public int nextBit() {
        if (!hasNextBit()) {
            throw new NoSuchElementException("there are no more bits");
        }
        int bit = (bytes[position / 8] >> (position % 8)) & 1;
        position++;
        return bit;
    }

    /** As nextBit, but returns -1 after the last bit. */
    public int readBit() {
        return hasNextBit() ? nextBit() : -1;
    }

    /** The file was read whole, so nothing is open. */
    public void close() {}
}
