import java.io.FileInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Has the student's HuffmanTree turn a text into 0 and 1. Arguments: the text, the output file. */
public class HuffgradeCompress {
    public static void main(String[] args) throws Exception {
        write(args[1], given("compress", treeOf(args[0]).compress(new FileInputStream(args[0]))));
    }

    /** Does what the course's window does before it compresses, which some programs rely on. */
    static HuffmanTree treeOf(String text) throws Exception {
        HuffmanTree tree = new HuffmanTree(given("getCounts", HuffmanNode.getCounts(new FileInputStream(text))));
        try {
            java.lang.reflect.Method print = tree.getClass().getDeclaredMethod("printSideways");
            print.setAccessible(true);
            print.invoke(tree);
        } catch (ReflectiveOperationException notGraded) {
            // It may be missing, or throw.
        }
        return tree;
    }

    /** Ends the program if a method has returned null, and tells the grader which. */
    static <T> T given(String method, T result) {
        if (result == null) {
            System.err.println("\nhuffgrade, no result: " + method + " returned null.");
            System.exit(1);
        }
        return result;
    }

    /** Each character stands for one byte. */
    static void write(String file, CharSequence content) throws Exception {
        Files.write(Paths.get(file), content.toString().getBytes(StandardCharsets.ISO_8859_1));
    }
}
