import java.io.File;
import java.io.PrintStream;
import java.util.Scanner;

/** Has the student's HuffmanCode decode. Arguments: the encoded file, its code, the output file. */
public class HuffgradeTranslate {
    public static void main(String[] args) throws Exception {
        HuffmanCode code = new HuffmanCode(new Scanner(new File(args[1])));
        try (PrintStream output = new PrintStream(args[2])) {
            code.translate(new BitInputStream(args[0]), output);
        }
    }
}
