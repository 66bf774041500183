import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Scanner;

/**
 * Asks for a text and a code file, and has the student's HuffmanTree write the code. An argument is
 * the number of counts.
 */
public class MakeCode {
    public static void main(String[] args) throws Exception {
        Scanner console = new Scanner(System.in);
        String textFile = console.nextLine();
        String codeFile = console.nextLine();

        int[] counts = new int[args.length > 0 ? Integer.parseInt(args[0]) : 256];
        for (byte symbol : Files.readAllBytes(Paths.get(textFile))) {
            counts[symbol & 0xFF]++;
        }
        HuffmanTree tree = new HuffmanTree(counts);
        try (PrintStream output = new PrintStream(codeFile)) {
            tree.write(output);
        }
    }
}
