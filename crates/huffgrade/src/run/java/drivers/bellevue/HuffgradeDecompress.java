import java.io.FileInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;

/**
 * Has one HuffmanTree compress a text, and then decompress the bits of another with the same letters.
 * Arguments: the text, the bits, the output file.
 */
public class HuffgradeDecompress {
    public static void main(String[] args) throws Exception {
        String bits = new String(Files.readAllBytes(Paths.get(args[1])), StandardCharsets.ISO_8859_1);
        HuffmanTree tree = HuffgradeCompress.treeOf(args[0]);
        tree.compress(new FileInputStream(args[0]));
        CharSequence text = tree.decompress(new StringBuilder(bits));
        HuffgradeCompress.write(args[2], HuffgradeCompress.given("decompress", text));
    }
}
