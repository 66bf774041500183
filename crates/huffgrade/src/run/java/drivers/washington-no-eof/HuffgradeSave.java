import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Has the student's HuffmanCode write the code of a text. Arguments: the text, the code file. */
public class HuffgradeSave {
    public static void main(String[] args) throws Exception {
        int[] counts = new int[256];
        for (byte symbol : Files.readAllBytes(Paths.get(args[0]))) {
            counts[symbol & 0xFF]++;
        }
        HuffmanCode code = new HuffmanCode(counts);
        try (PrintStream output = new PrintStream(args[1])) {
            code.save(output);
        }
    }
}
