import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Reads a .short file, each byte from its least significant bit. */
public class BitInputStream {
    private final byte[] bytes;
    private int position;

    public BitInputStream(String file) {
        try {
            bytes = Files.readAllBytes(Paths.get(file));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** Returns 0 or 1, or -1 after the last bit. */
    public int readBit() {
        if (position == 8 * bytes.length) {
            return -1;
        }
        int bit = (bytes[position / 8] >> (position % 8)) & 1;
        position++;
        return bit;
    }

    /** The file was read whole, so nothing is open. */
    public void close() {}
}
