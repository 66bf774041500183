import java.io.File;
import java.io.PrintStream;
import java.util.Scanner;

/**
 * Asks for an encoded file, its code and an output file, and has the student's HuffmanTree decode. An
 * argument is the EOF.
 */
public class Decode {
    public static void main(String[] args) throws Exception {
        Scanner console = new Scanner(System.in);
        String encodedFile = console.nextLine();
        String codeFile = console.nextLine();
        String outputFile = console.nextLine();

        int eof = args.length > 0 ? Integer.parseInt(args[0]) : 256;
        HuffmanTree tree = new HuffmanTree(new Scanner(new File(codeFile)));
        try (PrintStream output = new PrintStream(outputFile)) {
            tree.decode(new BitInputStream(encodedFile), output, eof);
        }
    }
}
