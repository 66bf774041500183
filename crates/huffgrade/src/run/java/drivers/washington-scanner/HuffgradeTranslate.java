import java.io.File;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Scanner;
import java.util.StringJoiner;

/** Has the student's HuffmanCode decode bits that are tokens. Arguments: the encoded file, its code, the output file. */
public class HuffgradeTranslate {
    public static void main(String[] args) throws Exception {
        // The first byte is the number of unused bits in the last.
        byte[] bytes = Files.readAllBytes(Paths.get(args[0]));
        StringJoiner tokens = new StringJoiner(" ");
        for (int bit = 8; bit < 8 * bytes.length - bytes[0]; bit++) {
            tokens.add(String.valueOf((bytes[bit / 8] >> (bit % 8)) & 1));
        }

        HuffmanCode code = new HuffmanCode(new Scanner(new File(args[1])));
        try (PrintStream output = new PrintStream(args[2])) {
            code.translate(new Scanner(tokens.toString()), output);
        }
    }
}
