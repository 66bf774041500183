import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.BitSet;

/** Writes a .short file. No step needs it, but a student's class may mention it. */
public class BitOutputStream {
    private final String file;
    private final BitSet bits = new BitSet();
    private int count;

    public BitOutputStream(String file) {
        this.file = file;
    }

    public void writeBit(int bit) {
        bits.set(count++, bit == 1);
    }

    /** Writes the file, with zeros in the rest of its last byte. */
    public void close() {
        try {
            Files.write(Paths.get(file), Arrays.copyOf(bits.toByteArray(), (count + 7) / 8));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
