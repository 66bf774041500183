package huffgrade;

import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Scanner;

/** Does what any right program must be able to do: read an answer, and write files. */
public final class Trial {
    private Trial() {}

    public static void main(String[] args) throws IOException {
        File.createTempFile("trial", null).deleteOnExit();
        try (PrintStream output = new PrintStream(new Scanner(System.in).nextLine())) {
            output.print(System.getProperty("java.specification.version"));
        }
    }
}
