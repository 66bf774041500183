import java.io.FileInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Has the student's HuffmanTree turn a text into 0 and 1. Arguments: the text, the output file. */
public class HuffgradeCompress {
    public static void main(String[] args) throws Exception {
        HuffmanTree tree = new HuffmanTree(HuffmanNode.getCounts(new FileInputStream(args[0])));
        CharSequence bits = tree.compress(new FileInputStream(args[0]));
        Files.write(Paths.get(args[1]), bits.toString().getBytes(StandardCharsets.ISO_8859_1));
    }
}
