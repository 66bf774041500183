import java.io.FileInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Has one HuffmanTree turn a text into 0 and 1 and back. Arguments: the text, the output file. */
public class HuffgradeDecompress {
    public static void main(String[] args) throws Exception {
        HuffmanTree tree = new HuffmanTree(HuffmanNode.getCounts(new FileInputStream(args[0])));
        CharSequence bits = tree.compress(new FileInputStream(args[0]));
        CharSequence text = tree.decompress(new StringBuilder(bits));
        // Each character stands for one byte.
        Files.write(Paths.get(args[1]), text.toString().getBytes(StandardCharsets.ISO_8859_1));
    }
}
