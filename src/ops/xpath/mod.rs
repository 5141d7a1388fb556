//! XPath on XML documents.
